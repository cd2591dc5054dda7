! Saves a path and loads it again. For each of the two it prints the ending, its time, and p and the
! amplitude of the strain at half that time.
program kept_path
    use kof
    implicit none

    integer(c_size_t), parameter :: none = 0, one = 1
    character(KOF_MESSAGE_SIZE, c_char) :: why
    character(kind=c_char), allocatable, target :: bytes(:)
    type(c_ptr) :: orbit, paths(2)
    type(kof_path_options) :: options
    type(kof_inspiral_options) :: inspiral
    type(kof_source) :: source
    type(kof_progress) :: progress
    real(c_double) :: row(0:KOF_PATH_COLUMNS - 1), plus(1), cross(1)
    integer(c_size_t) :: length
    integer :: i

    options = kof_path_options(size=c_sizeof(options), tolerance=1d-4, lost_power=1d-3)
    inspiral = kof_inspiral_options(size=c_sizeof(inspiral), stop_p=999d0)
    source = kof_source(size=c_sizeof(source), q=1d-3, distance=1d0)
    progress%size = c_sizeof(progress)
    call check(kof_orbit_create(orbit, why))
    call check(kof_orbit_set_elements(orbit, 0d0, 1000d0, 0d0, 1d0, why))
    call check(kof_path_create(paths(1), orbit, none, [c_null_ptr], options, inspiral, why))
    call check(kof_path_extend(paths(1), source%q, 1d12, why))
    call check(kof_path_save(paths(1), none, c_null_ptr, length, why))
    allocate (bytes(length))
    call check(kof_path_save(paths(1), size(bytes, kind=c_size_t), c_loc(bytes), length, why))
    call check(kof_path_load(paths(2), c_loc(bytes), length, inspiral, why))
    do i = 1, 2
        call check(kof_path_progress(paths(i), source%q, progress, why))
        call check(kof_path_trajectory(paths(i), source, one, [progress%t/2], row, why))
        call check(kof_path_strain(paths(i), source, one, [progress%t/2], plus, cross, why))
        print *, progress%ending, progress%t, row(KOF_PATH_P), hypot(plus, cross)
        call kof_path_destroy(paths(i))
    end do

contains

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= KOF_OK) print *, kof_text(why)
        if (status /= KOF_OK) error stop
    end subroutine
end program
