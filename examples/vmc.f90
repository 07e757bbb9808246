! Variational Monte Carlo for helium with the nearly exact ground state, on a batch of walkers.
! Its samples then serve to tune a simple host, without and with the core factor and its fitted parameters.
! Given the file of any state, as from `fockext atom 4He -n "2 3P" --save he.fock`, it samples that one.
! examples/CMakeLists.txt says how to build it.
program vmc
  use, intrinsic :: iso_c_binding, only: c_double, c_int64_t, c_loc
  use fockext
  implicit none

  integer(c_int64_t), parameter :: walkers = 500
  integer, parameter :: steps = 256, warm_up = 200
  type(fockext_wave) :: helium
  real(c_double), dimension(3, 2, walkers) :: x, moved
  real(c_double), allocatable, target :: content(:) ! of a file, which the wave reads for as long as it is used
  real(c_double), dimension(walkers) :: psi, moved_psi, chance, energy
  real(c_double) :: series(steps)
  real(c_double) :: samples(3, 2, walkers, steps / 16)
  integer :: step, i, seed_size

  if (command_argument_count() > 0) then
    call open_state()
  else if (fockext_atom_init(helium, 2) /= FOCKEXT_OK) then
    error stop "no such ion"
  end if
  call random_seed(size=seed_size)
  call random_seed(put=[(i, i = 1, seed_size)])

  call random_number(x)
  x = 2 * x - 1
  call fockext_psi_at_batch(helium, walkers, x, psi)
  do step = 1 - warm_up, steps
    call random_number(moved)
    moved = x + (moved - 0.5_c_double)
    call fockext_psi_at_batch(helium, walkers, moved, moved_psi)
    call random_number(chance)
    do i = 1, walkers
      if (chance(i) >= (moved_psi(i) / psi(i))**2) cycle
      x(:, :, i) = moved(:, :, i)
      psi(i) = moved_psi(i)
    end do
    call fockext_local_energy_at_batch(helium, walkers, x, energy)
    series(max(step, 1)) = sum(energy) / walkers
    if (step > 0) samples(:, :, :, (step + 15) / 16) = x
  end do
  print '(a, f0.10, a, es7.1)', "atom: energy ", sum(series) / steps, " +- ", blocking_error(series)
  if (.not. allocated(content)) call compare_hosts(reshape(samples, [3, 2, size(samples) / 6]))

contains

  subroutine compare_hosts(positions)
    real(c_double), intent(in) :: positions(:, :, :)
    integer(c_int64_t), parameter :: one = 1
    real(c_double), parameter :: charge(1) = 2, origin(3) = 0, no_cell(9) = 0
    real(c_double), allocatable :: core(:), exponent(:), gradient(:, :, :), laplacian(:, :)
    integer(c_int64_t) :: n
    n = size(positions, 3)
    allocate (core(fockext_core_size(one)))
    allocate (exponent(n), gradient(3, 2, n), laplacian(2, n), source=0.0_c_double)
    print '(a, f7.5)', "host: variance ", least_variance(positions, gradient, laplacian)
    if (fockext_core_init_fitted(core, size(core, kind=c_int64_t), one, charge, origin, one, one, 0, no_cell) &
        /= FOCKEXT_OK) error stop "no fitted parameters"
    if (fockext_core_vgl(core, n, 2 * one, positions, exponent, gradient, laplacian) /= FOCKEXT_OK) error stop
    print '(a, f7.5)', "fitted: variance ", least_variance(positions, gradient, laplacian)
  end subroutine

  ! Of a factor times the host exp(-2 r1 - 2 r2 + x12/2 + a polynomial in each x), where x = r/(1 + r).
  ! The polynomials' coefficients are found by Gauss-Newton steps; the last unknown is the mean energy.
  function least_variance(positions, gradient, laplacian) result(variance)
    real(c_double), intent(in) :: positions(:, :, :), gradient(:, :, :), laplacian(:, :)
    integer, parameter :: powers = 5, unknowns = 2 * powers + 1
    real(c_double) :: variance, p(unknowns), normal(unknowns, unknowns + 1), row(unknowns + 1)
    real(c_double) :: local(size(positions, 3)), slopes(3, unknowns), bends(unknowns), d(3), drift(3), r, t
    integer :: iteration, n, e, k, pair
    p = 0
    do iteration = 1, 6
      normal = 0
      do n = 1, size(local)
        local(n) = 0
        row = 0
        do e = 1, 2
          slopes = 0
          bends = 0
          do pair = 0, 1
            d = positions(:, e, n) - pair * positions(:, 3 - e, n)
            r = norm2(d)
            t = 1 / (1 + r)
            do k = 2, powers + 1
              slopes(:, pair * powers + k - 1) = k * (r * t)**(k - 2) * t**3 * d
              bends(pair * powers + k - 1) = k * (k + 1) * (r * t)**(k - 2) * t**4
            end do
          end do
          drift = -2 * positions(:, e, n) / norm2(positions(:, e, n)) + t**2 * d / (2 * r) + matmul(slopes, p)
          local(n) = local(n) + (1 - t**3) / (2 * r) - sum(drift * gradient(:, e, n)) &
                     - (sum(bends * p) + sum(drift**2) + laplacian(e, n)) / 2
          row(:unknowns) = row(:unknowns) - bends / 2 - matmul(drift + gradient(:, e, n), slopes)
        end do
        row(unknowns:) = [1.0_c_double, -local(n)]
        normal = normal + spread(row(:unknowns), 2, unknowns + 1) * spread(row, 1, unknowns)
      end do
      do k = 1, unknowns
        row = normal(k, :) / normal(k, k)
        normal = normal - spread(normal(:, k), 2, unknowns + 1) * spread(row, 1, unknowns)
        normal(k, :) = row
      end do
      p = p + normal(:, unknowns + 1)
    end do
    variance = sum((local - sum(local) / size(local))**2) / size(local)
  end function

  subroutine open_state()
    character(1000) :: path
    integer(c_int64_t) :: bytes
    integer :: unit
    call get_command_argument(1, path)
    open (newunit=unit, file=path, access="stream", status="old", action="read")
    inquire (unit, size=bytes)
    allocate (content(bytes / 8))
    read (unit) content
    close (unit)
    if (fockext_state_open(helium, c_loc(content), 8 * (bytes / 8)) /= FOCKEXT_OK) error stop "not a state's file"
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
