! Prints what tests/same_values.py computes for the state in a file.
program print_state
  use, intrinsic :: iso_c_binding, only: dp => c_double, c_int64_t, c_loc
  use fockext
  implicit none
  type(fockext_wave) :: wave
  real(dp), allocatable, target :: content(:)
  real(dp) :: x(6), log_psi, gradient(6), laplacian(2)
  character(1000) :: path
  integer(c_int64_t) :: bytes
  integer :: unit, n, i

  call get_command_argument(1, path)
  open (newunit=unit, file=path, access="stream", status="old", action="read")
  inquire (unit, size=bytes)
  allocate (content(bytes / 8))
  read (unit) content
  if (fockext_state_open(wave, c_loc(content), bytes) /= FOCKEXT_OK) error stop
  do n = 0, 10
    x = [((mod(5 * n + 3 * i * i + i, 17) - 8.5_dp) * (n + 1)**2 / 512, i = 0, 5)]
    log_psi = fockext_vgl(wave, x, gradient, laplacian)
    print '(es26.17e3)', fockext_psi_at(wave, x), fockext_local_energy_at(wave, x), log_psi, gradient, laplacian
  end do
end program
