! A plugin in Fortran, with exact derivatives: Sigma = r^2 + a^2 cos^2(theta).
!     module=$(pkg-config --variable=includedir kof-plugin)/kof/kof.f90
!     gfortran -shared -fPIC -O2 $module sigma.f90 -o sigma.so
!     kof derive ./sigma.so -a 0.9 -p 6 -e 0.5 -x 0.866 --t 0 --order 8
module sigma
    use kof
    implicit none

    character(*, c_char), parameter :: nul = c_null_char
    character(64, c_char), target :: name = 'sigma'//nul, label = 'Sigma'//nul, &
                                     summary = 'r^2 + a^2 cos^2(theta)'//nul
    type(c_ptr), target :: labels(1), descriptors(1)
    type(kof_descriptor), target :: descriptor
    type(kof_plugin), target :: plugin

contains

    ! Coefficient k of a product f g is the sum of f(j) g(k - j). A value is the case order = 0.
    recursive integer(c_int32_t) function evaluate(state, batch, why) bind(c, name='')
        type(c_ptr), value :: state
        type(kof_batch), intent(in) :: batch
        character(kind=c_char), intent(inout) :: why(KOF_MESSAGE_SIZE)
        real(c_double), pointer :: r(:, :), z(:, :), a(:, :), out(:, :, :)
        integer :: k

        call kof_batch_field(batch, KOF_SPIN, a)
        call kof_batch_field(batch, KOF_R, r)
        call kof_batch_field(batch, KOF_NZ, z)
        call kof_batch_out(batch, out)
        do k = 0, batch%order
            out(:, k, 1) = sum(r(:, 0:k)*r(:, k:0:-1), dim=2) &
                           + a(:, 0)**2*sum(z(:, 0:k)*z(:, k:0:-1), dim=2)
        end do
        evaluate = 0
    end function

    ! Fortran cannot initialise a C pointer statically. Another thread may be reading these structs,
    ! so every call stores the same values and never clears one.
    recursive type(c_ptr) function kof_plugin_entry(abi_major, abi_minor) bind(c)
        integer(c_int32_t), value :: abi_major, abi_minor

        labels(1) = c_loc(label)
        descriptor%size = c_sizeof(descriptor)
        descriptor%name = c_loc(name)
        descriptor%summary = c_loc(summary)
        descriptor%labels = c_loc(labels)
        descriptor%components = 1
        descriptor%depends = KOF_ON_R + KOF_ON_THETA
        descriptor%fields = 2**KOF_R + 2**KOF_NZ + 2**KOF_SPIN
        descriptor%value = c_funloc(evaluate)
        descriptor%derivatives = c_funloc(evaluate)
        descriptor%flags = KOF_THREAD_SAFE + KOF_ACCEPTS_T + KOF_MANY_ORBITS

        descriptors(1) = c_loc(descriptor)
        plugin%size = c_sizeof(plugin)
        plugin%count = 1
        plugin%descriptors = c_loc(descriptors)
        kof_plugin_entry = c_loc(plugin)
    end function
end module
