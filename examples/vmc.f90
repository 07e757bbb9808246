! Variational Monte Carlo for helium with the nearly exact ground state, on a batch of walkers.
! examples/CMakeLists.txt says how to build it.
program vmc
  use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
  use fockext
  implicit none

  integer(c_int64_t), parameter :: walkers = 500
  integer, parameter :: steps = 256, warm_up = 200
  type(fockext_wave) :: helium
  real(c_double), dimension(3, 2, walkers) :: x, moved
  real(c_double), dimension(walkers) :: r1, r2, r12, psi, moved_psi, chance, energy
  real(c_double) :: series(steps)
  integer :: step, i, seed_size

  if (fockext_atom_init(helium, 2) /= FOCKEXT_OK) error stop "no such ion"
  call random_seed(size=seed_size)
  call random_seed(put=[(i, i = 1, seed_size)])

  call random_number(x)
  x = 2 * x - 1
  call measure(x)
  call fockext_psi_batch(helium, walkers, r1, r2, r12, psi)
  do step = 1 - warm_up, steps
    call random_number(moved)
    moved = x + (moved - 0.5_c_double)
    call measure(moved)
    call fockext_psi_batch(helium, walkers, r1, r2, r12, moved_psi)
    call random_number(chance)
    do i = 1, walkers
      if (chance(i) >= (moved_psi(i) / psi(i))**2) cycle
      x(:, :, i) = moved(:, :, i)
      psi(i) = moved_psi(i)
    end do
    call measure(x)
    call fockext_local_energy_batch(helium, walkers, r1, r2, r12, energy)
    series(max(step, 1)) = sum(energy) / walkers
  end do
  print '(a, f0.10, a, es7.1)', "atom: energy ", sum(series) / steps, " +- ", blocking_error(series)

contains

  subroutine measure(positions)
    real(c_double), intent(in) :: positions(:, :, :)
    r1 = norm2(positions(:, 1, :), dim=1)
    r2 = norm2(positions(:, 2, :), dim=1)
    r12 = norm2(positions(:, 1, :) - positions(:, 2, :), dim=1)
  end subroutine

  ! Averages neighbours again and again, and keeps the largest error.
  recursive function blocking_error(blocks) result(error)
    real(c_double), intent(in) :: blocks(:)
    real(c_double) :: error
    integer :: n
    n = size(blocks)
    error = sqrt(sum((blocks - sum(blocks) / n)**2) / n / (n - 1))
    if (n >= 32) error = max(error, blocking_error((blocks(1:n - 1:2) + blocks(2:n:2)) / 2))
  end function
end program
