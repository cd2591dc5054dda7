# Prints t and derivatives 0 to 8 of the mass quadrupole's xy component.
#     KOF_LIBRARY=$(pkg-config --variable=libdir kof)/libkof.so.1 julia quadrupole.jl
const libkof = get(ENV, "KOF_LIBRARY", "libkof")
const Handle = Ptr{Cvoid}
const KOF_T, KOF_MESSAGE_SIZE = 0, 512
const COMPONENTS, XY, ORDER = 6, 2, 8

# kof_options of kof.h, where a zero asks for the default.
Base.@kwdef struct Options
    size::UInt64 = sizeof(Options)
    order::Int32 = 0
    method::Int32 = 0
    wrt::Int32 = 0
    threads::Int32 = 0
    harmonics::Int32 = 0
    points::Int32 = 0
    fit_from::Int32 = 0
    joint::Int32 = 0
    window::Float64 = 0
end

function quadrupole(t::Vector{Float64})
    why = zeros(UInt8, KOF_MESSAGE_SIZE)
    check(status) = status == 0 || error(GC.@preserve why unsafe_string(pointer(why)))
    orbit, moment, plan = (Ref{Handle}(C_NULL) for _ in 1:3)
    # C's out[point][component][order + 1], in Julia's order of indices.
    out = zeros(ORDER + 1, COMPONENTS, length(t))
    try
        check(ccall((:kof_orbit_create, libkof), Int32, (Ref{Handle}, Ptr{UInt8}), orbit, why))
        check(ccall((:kof_orbit_set_elements, libkof), Int32,
            (Handle, Float64, Float64, Float64, Float64, Ptr{UInt8}),
            orbit[], 0.9, 6, 0.5, 0.866, why))
        check(ccall((:kof_functional_load, libkof), Int32,
            (Ref{Handle}, Cstring, Ptr{UInt8}), moment, "mass_quadrupole", why))
        check(ccall((:kof_functional_set, libkof), Int32,
            (Handle, Cstring, Float64, Ptr{UInt8}), moment[], "q", 1e-4, why))
        check(ccall((:kof_plan_create, libkof), Int32,
            (Ref{Handle}, Csize_t, Ref{Handle}, Ref{Options}, Ptr{UInt8}),
            plan, 1, moment, Options(order = ORDER), why))
        check(ccall((:kof_derive, libkof), Int32,
            (Handle, Handle, Int32, Csize_t, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{UInt8}),
            plan[], orbit[], KOF_T, length(t), t, out, C_NULL, why))
    finally
        ccall((:kof_plan_destroy, libkof), Cvoid, (Handle,), plan[])
        ccall((:kof_functional_destroy, libkof), Cvoid, (Handle,), moment[])
        ccall((:kof_orbit_destroy, libkof), Cvoid, (Handle,), orbit[])
    end
    return out
end

times = [0.0, 50.0, 100.0]
derivatives = quadrupole(times)
for (i, t) in enumerate(times)
    println(join([t; derivatives[:, XY, i]], " "))
end
