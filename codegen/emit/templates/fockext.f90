$notice
! fockext.h documents each function. Arrays are as in C with their indices reversed: positions(3, 2, n).
module fockext
  use, intrinsic :: iso_c_binding, only: c_double, c_int, c_int64_t, c_ptr
  implicit none
  private :: c_double, c_int, c_int64_t, c_ptr

$parameters

  type, bind(C) :: fockext_wave
    integer(c_int) :: kind = 0, order = 0
    real(c_double) :: Z, E, cutoff
    real(c_double) :: a(FOCKEXT_FREE_COUNT)
    real(c_double) :: folded(FOCKEXT_FOLDED_SIZE)
    integer(c_int) :: triplet = 0, L = 0
    real(c_double) :: inverse_mass = 0
    type(c_ptr) :: file
  end type

  interface
$interfaces  end interface
end module
