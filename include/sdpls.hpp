/** @file
 *  libsdpls for C++11: owning handles, exceptions, and lambdas as callbacks.
 *
 *  A handle converts to its C pointer, so every call without a method here is written
 *  `sdpls::check(sdpls_field_area(phi, &area))`. What a lambda throws does not cross the C code:
 *  the call fails as it does after any failed callback, and the method then throws it again. */
#ifndef SDPLS_HPP
#define SDPLS_HPP

#include <sdpls.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

/** The C++ interface. */
namespace sdpls
{

/** A failed call; `what()` is the library's message. */
class error : public std::runtime_error
{
  public:
    /** Keeps a status with its message. */
    error(sdpls_status status, const std::string &message)
        : std::runtime_error(message), status_(status)
    {
    }

    /** The kind of failure. */
    sdpls_status status() const noexcept
    {
        return status_;
    }

  private:
    sdpls_status status_;
};

/** @cond */
namespace detail
{

/* What an angle_function has thrown. Any call may run one, but only on the calling thread. */
inline std::exception_ptr &thrown_by_angle_function()
{
    static thread_local std::exception_ptr thrown;
    return thrown;
}

} // namespace detail
/** @endcond */

/** Throws an error unless a C call has succeeded. */
inline void check(sdpls_status status)
{
    std::exception_ptr thrown;
    std::swap(thrown, detail::thrown_by_angle_function());
    if (thrown && status == SDPLS_ERROR_CALLBACK)
        std::rethrow_exception(thrown);
    if (status != SDPLS_OK)
        throw error(status, sdpls_last_error());
}

/** Owns a C handle. It can be moved but not copied, and is empty by default. */
template <class T, void (*destroy)(T *)> class handle
{
  public:
    /** The C handle, which stays owned; null if empty. */
    operator T *() const noexcept
    {
        return pointer_;
    }

    /** Releases what is held, and gives the `out` argument for a C call that creates a handle. */
    T **out() noexcept
    {
        destroy(pointer_);
        pointer_ = nullptr;
        return &pointer_;
    }

    handle() = default;

    /** Leaves `other` empty. */
    handle(handle &&other) noexcept
    {
        std::swap(pointer_, other.pointer_);
    }

    /** Releases what is held, and leaves `other` empty. */
    handle &operator=(handle &&other) noexcept
    {
        if (this != &other)
            std::swap(*out(), other.pointer_);
        return *this;
    }

    ~handle()
    {
        destroy(pointer_);
    }

  private:
    T *pointer_ = nullptr;
};

/** @cond */
namespace detail
{

/* Holds the first exception of callbacks, which several threads may run at once. */
class catcher
{
  public:
    template <class Result, class Call> Result guard(Result failure, Call call) noexcept
    {
        try {
            return call();
        } catch (...) {
            const std::lock_guard<std::mutex> lock(mutex_);
            if (!caught_)
                caught_ = std::current_exception();
            return failure;
        }
    }

    std::exception_ptr take()
    {
        const std::lock_guard<std::mutex> lock(mutex_);
        std::exception_ptr taken;
        std::swap(taken, caught_);
        return taken;
    }

    void rethrow()
    {
        if (const std::exception_ptr taken = take())
            std::rethrow_exception(taken);
    }

  private:
    std::mutex mutex_;
    std::exception_ptr caught_;
};

/* A callback may return nothing, or a code as in C. */
template <class F, class... Args> int code_of(std::true_type, F &function, Args... args)
{
    function(args...);
    return 0;
}

template <class F, class... Args> int code_of(std::false_type, F &function, Args... args)
{
    return function(args...);
}

template <class F> struct coded {
    F function;

    template <class... Args> int operator()(Args... args)
    {
        return code_of(std::is_void<decltype(function(args...))>(), function, args...);
    }
};

struct formula : catcher {
    std::function<int(double, std::size_t, const double *, double *)> value, gradient;
    std::function<double(double)> factor;

    static int call_value(void *user, double t, std::size_t n, const double *x, double *out)
    {
        auto *self = static_cast<formula *>(user);
        return self->guard(1, [=] { return self->value(t, n, x, out); });
    }

    static int call_gradient(void *user, double t, std::size_t n, const double *x, double *out)
    {
        auto *self = static_cast<formula *>(user);
        return self->guard(1, [=] { return self->gradient(t, n, x, out); });
    }

    static double call_factor(void *user, double t)
    {
        auto *self = static_cast<formula *>(user);
        return self->guard(std::numeric_limits<double>::quiet_NaN(),
                           [=] { return self->factor(t); });
    }
};

struct monitor : catcher {
    std::function<int(double, double)> function;

    static int call(void *user, double t, double dt)
    {
        auto *self = static_cast<monitor *>(user);
        return self->guard(1, [=] { return self->function(t, dt); });
    }
};

struct inflow : catcher {
    std::function<int(double, std::size_t, const double *, double *)> function;

    static int call(void *user, double t, std::size_t n, const double *x, double *phi)
    {
        auto *self = static_cast<inflow *>(user);
        return self->guard(1, [=] { return self->function(t, n, x, phi); });
    }
};

template <class F> struct filler : catcher {
    explicit filler(F &from) : function{from}
    {
    }

    coded<F &> function;

    static int call(void *user, std::size_t n, const double *x, double *out)
    {
        auto *self = static_cast<filler *>(user);
        return self->guard(1, [=] { return self->function(n, x, out); });
    }
};

template <std::size_t dim, class F> struct pointwise {
    F function;

    void operator()(double t, std::size_t n, const double *x, double *out)
    {
        for (std::size_t i = 0; i < n; i++) {
            std::array<double, dim> point;
            for (std::size_t axis = 0; axis < dim; axis++)
                point[axis] = x[axis * n + i];
            const std::array<double, dim> value = function(t, point);
            for (std::size_t axis = 0; axis < dim; axis++)
                out[axis * n + i] = value[axis];
        }
    }
};

} // namespace detail
/** @endcond */

/** A lambda as an #sdpls_angle_fn. A grid's objects may outlive its handle, so the library only
 *  borrows this, as it does an array. check() throws again what the lambda has thrown. */
class angle_function
{
  public:
    /** Takes `function(n, x, measured, wanted)`, which returns nothing or a code. */
    template <class F>
    explicit angle_function(F function) : function_(detail::coded<F>{std::move(function)})
    {
    }

    angle_function(const angle_function &) = delete;
    angle_function &operator=(const angle_function &) = delete;

    /** The C callback, whose `user` is an angle_function. */
    static int call(void *user, std::size_t n, const double *x, const double *measured,
                    double *wanted) noexcept
    {
        try {
            return static_cast<angle_function *>(user)->function_(n, x, measured, wanted);
        } catch (...) {
            detail::thrown_by_angle_function() = std::current_exception();
            return 1;
        }
    }

  private:
    std::function<int(std::size_t, const double *, const double *, double *)> function_;
};

/** See sdpls/grid.h. For a distributed one, pass out() to sdpls_mpi_grid_create(). */
class grid : public handle<sdpls_grid, sdpls_grid_destroy>
{
  public:
    grid() = default;

    /** Calls sdpls_grid_create(); the lists' length is the dimension. */
    grid(const std::vector<std::int64_t> &cells, const std::vector<double> &lower,
         const std::vector<double> &upper)
    {
        if (lower.size() != cells.size() || upper.size() != cells.size())
            throw error(SDPLS_ERROR_ARGUMENT,
                        "sdpls::grid: cells, lower and upper must have one length");
        check(sdpls_grid_create(static_cast<int>(cells.size()), cells.data(), lower.data(),
                                upper.data(), out()));
    }

    /** Calls sdpls_grid_create_rectilinear() with a list of faces for each axis. */
    static grid rectilinear(const std::vector<std::vector<double>> &faces)
    {
        std::vector<std::int64_t> cells;
        std::vector<const double *> starts;
        for (const std::vector<double> &axis : faces) {
            cells.push_back(static_cast<std::int64_t>(axis.size()) - 1);
            starts.push_back(axis.data());
        }
        grid result;
        check(sdpls_grid_create_rectilinear(static_cast<int>(faces.size()), cells.data(),
                                            starts.data(), result.out()));
        return result;
    }

    /** Calls sdpls_grid_get_faces(). */
    std::vector<double> faces(int axis) const
    {
        std::array<std::int64_t, 3> cells{};
        check(sdpls_grid_get_extent(*this, cells.data(), nullptr, nullptr, nullptr));
        const bool exists = axis >= 0 && axis < 3;
        const std::int64_t count = exists ? cells[static_cast<std::size_t>(axis)] : 0;
        std::vector<double> result(static_cast<std::size_t>(count) + 1);
        check(sdpls_grid_get_faces(*this, axis, result.data()));
        return result;
    }

    /** Calls sdpls_grid_set_axisymmetric(). */
    void set_axisymmetric(int radial_axis)
    {
        check(sdpls_grid_set_axisymmetric(*this, radial_axis));
    }

    /** Calls sdpls_grid_get_axisymmetric(), which gives -1 for a plane or 3D grid. */
    int radial_axis() const
    {
        int result = -1;
        check(sdpls_grid_get_axisymmetric(*this, &result));
        return result;
    }

    /** Calls sdpls_grid_set_boundary(). */
    void set_boundary(sdpls_side side, sdpls_boundary boundary)
    {
        check(sdpls_grid_set_boundary(*this, side, boundary));
    }

    /** Calls sdpls_grid_set_contact_angle_function(); `function` is borrowed. */
    void set_contact_angle_function(sdpls_side side, angle_function &function)
    {
        check(sdpls_grid_set_contact_angle_function(*this, side, angle_function::call, &function));
    }
};

/** See sdpls/field.h. */
class field : public handle<sdpls_field, sdpls_field_destroy>
{
  public:
    field() = default;

    /** Calls sdpls_field_create(). */
    explicit field(sdpls_grid *grid)
    {
        check(sdpls_field_create(grid, out()));
    }

    /** Calls sdpls_field_wrap(). */
    field(sdpls_grid *grid, double *first, const std::ptrdiff_t strides[] = nullptr)
    {
        check(sdpls_field_wrap(grid, first, strides, out()));
    }

    /** Calls sdpls_field_fill() with `function(n, x, out)`, which returns nothing or a code. */
    template <class F> void fill(F &&function)
    {
        detail::filler<F> filler(function);
        const sdpls_status status = sdpls_field_fill(*this, detail::filler<F>::call, &filler);
        filler.rethrow();
        check(status);
    }

    /** Calls sdpls_field_redistance_band(); by default for the whole grid. */
    void redistance(int band_cells = 0)
    {
        check(sdpls_field_redistance_band(*this, band_cells));
    }

    /** Calls sdpls_field_set_mesh(). */
    void set_mesh(std::size_t vertex_count, const double vertices[], std::size_t triangle_count,
                  const std::int64_t triangles[] = nullptr)
    {
        check(sdpls_field_set_mesh(*this, vertex_count, vertices, triangle_count, triangles));
    }

    /** Calls sdpls_field_extend(), with this field as phi. */
    void extend(sdpls_phase known, sdpls_field *values) const
    {
        check(sdpls_field_extend(*this, known, values));
    }

    /** Calls sdpls_field_set_solid(); by default for a passive wall. */
    void set_solid(const sdpls_field *solid, double radians = 0)
    {
        check(sdpls_field_set_solid(*this, solid, radians));
    }

    /** Calls sdpls_field_set_solid_angle_function(); `function` is borrowed. */
    void set_solid_angle_function(angle_function &function)
    {
        check(sdpls_field_set_solid_angle_function(*this, angle_function::call, &function));
    }

    /** Calls sdpls_field_solid_contact_points(), and gives the number of points that exist. */
    std::size_t solid_contact_points(std::size_t capacity = 0, double *points = nullptr,
                                     double *angles = nullptr) const
    {
        std::size_t count = 0;
        check(sdpls_field_solid_contact_points(*this, capacity, points, angles, &count));
        return count;
    }

    /** Calls sdpls_field_face_fractions(). */
    void face_fractions(double *const first[], const std::ptrdiff_t strides[] = nullptr) const
    {
        check(sdpls_field_face_fractions(*this, first, strides));
    }

    /** Calls sdpls_field_volume(). */
    double volume() const
    {
        double result = 0;
        check(sdpls_field_volume(*this, &result));
        return result;
    }
};

/** See sdpls/velocity.h. Lambdas are copied, and live as long as this object or an sdpls::stepper
 *  made from it. */
class velocity : public handle<sdpls_velocity, sdpls_velocity_destroy>
{
  public:
    velocity() = default;

    /** Calls sdpls_velocity_create_arrays(). */
    velocity(sdpls_grid *grid, sdpls_placement placement)
    {
        check(sdpls_velocity_create_arrays(grid, placement, out()));
    }

    /** Takes `value(t, n, x, out)`, which is an #sdpls_velocity_fn without `user` and returns
     *  nothing or a code. */
    template <class F> velocity(int dim, F value) : formula_(std::make_shared<detail::formula>())
    {
        formula_->value = detail::coded<F>{std::move(value)};
        check(sdpls_velocity_create_callback(dim, detail::formula::call_value, nullptr,
                                             formula_.get(), out()));
    }

    /** Takes the gradient too, in the same form. */
    template <class F, class G>
    velocity(int dim, F value, G gradient) : formula_(std::make_shared<detail::formula>())
    {
        formula_->value = detail::coded<F>{std::move(value)};
        formula_->gradient = detail::coded<G>{std::move(gradient)};
        check(sdpls_velocity_create_callback(dim, detail::formula::call_value,
                                             detail::formula::call_gradient, formula_.get(),
                                             out()));
    }

    /** Takes `value(t, x)` for single points; `x` and the result are `std::array<double, dim>`. */
    template <std::size_t dim, class F> static velocity pointwise(F value)
    {
        return velocity(static_cast<int>(dim), detail::pointwise<dim, F>{std::move(value)});
    }

    /** Calls sdpls_velocity_set_separable(); without a factor the flow is steady. */
    void set_separable(std::function<double(double)> factor = nullptr)
    {
        if (factor && !formula_)
            throw error(SDPLS_ERROR_ARGUMENT,
                        "sdpls::velocity::set_separable: the velocity is not made from a lambda");
        check(sdpls_velocity_set_separable(*this, factor ? detail::formula::call_factor : nullptr));
        if (formula_)
            formula_->factor = std::move(factor);
    }

    /** Calls sdpls_velocity_set_component(). */
    void set_component(int axis, const double *first, const std::ptrdiff_t strides[] = nullptr)
    {
        check(sdpls_velocity_set_component(*this, axis, first, strides));
    }

    /** Calls sdpls_field_fluxes_at(). */
    void fluxes(const sdpls_field *phi, double t, double dt, double *const first[],
                const std::ptrdiff_t strides[] = nullptr) const
    {
        if (formula_)
            formula_->take();
        const sdpls_status status = sdpls_field_fluxes_at(phi, *this, t, dt, first, strides);
        if (formula_)
            formula_->rethrow();
        check(status);
    }

  private:
    friend class stepper;
    std::shared_ptr<detail::formula> formula_;
};

/** See sdpls/source.h. An empty one stands for plain advection. */
class source : public handle<sdpls_source, sdpls_source_destroy>
{
  public:
    source() = default;

    /** Calls sdpls_source_create(). */
    explicit source(sdpls_source_kind kind)
    {
        check(sdpls_source_create(kind, out()));
    }

    /** Calls sdpls_source_set_cutoff(). */
    void set_cutoff(double w1, double w2)
    {
        check(sdpls_source_set_cutoff(*this, w1, w2));
    }
};

/** See sdpls/stepper.h. */
class stepper : public handle<sdpls_stepper, sdpls_stepper_destroy>
{
  public:
    stepper() = default;

    /** Calls sdpls_stepper_create(). The arguments may be destroyed before the stepper. */
    stepper(sdpls_field *phi, const velocity &flow, sdpls_source *source,
            sdpls_scheme scheme = SDPLS_SCHEME_WENO5)
        : formula_(flow.formula_)
    {
        check(sdpls_stepper_create(phi, flow, source, scheme, out()));
    }

    /** Calls sdpls_stepper_set_threads(). */
    void set_threads(int threads)
    {
        check(sdpls_stepper_set_threads(*this, threads));
    }

    /** Calls sdpls_stepper_set_band(). */
    void set_band(int cells)
    {
        check(sdpls_stepper_set_band(*this, cells));
    }

    /** Calls sdpls_stepper_set_conservative(). */
    void set_conservative(bool on = true)
    {
        check(sdpls_stepper_set_conservative(*this, on));
    }

    /** Calls sdpls_stepper_set_least_piece(). */
    void set_least_piece(double cells)
    {
        check(sdpls_stepper_set_least_piece(*this, cells));
    }

    /** The outputs of sdpls_stepper_get_remainders(). */
    struct remainders {
        double handed_over; /**< From one piece to another. */
        double unplaced;    /**< What phi lacks. */
    };

    /** Calls sdpls_stepper_get_remainders(). */
    remainders get_remainders() const
    {
        remainders result{};
        check(sdpls_stepper_get_remainders(*this, &result.handed_over, &result.unplaced));
        return result;
    }

    /** Calls sdpls_stepper_set_exclusive(). */
    void set_exclusive(bool on = true)
    {
        check(sdpls_stepper_set_exclusive(*this, on));
    }

    /** Calls sdpls_stepper_set_wall_band(). */
    void set_wall_band(double width)
    {
        check(sdpls_stepper_set_wall_band(*this, width));
    }

    /** Takes `function(t, dt)`, which returns nothing, or `true` to stop the run. */
    template <class F> void set_monitor(F function)
    {
        std::unique_ptr<detail::monitor> next(new detail::monitor);
        next->function = detail::coded<F>{std::move(function)};
        check(sdpls_stepper_set_monitor(*this, detail::monitor::call, next.get()));
        monitor_ = std::move(next);
    }

    /** Takes `function(t, n, x, phi)`, as #sdpls_inflow_fn without `user`; it may return nothing.
     */
    template <class F> void set_inflow(sdpls_side side, F function)
    {
        std::unique_ptr<detail::inflow> next(new detail::inflow);
        next->function = detail::coded<F>{std::move(function)};
        check(sdpls_stepper_set_inflow(*this, side, detail::inflow::call, next.get()));
        inflows_.at(side) = std::move(next);
    }

    /** Calls sdpls_stepper_set_normal_speed(). */
    void set_normal_speed(const sdpls_field *speed)
    {
        check(sdpls_stepper_set_normal_speed(*this, speed));
    }

    /** Calls sdpls_stepper_max_dt(). */
    double max_dt(double t)
    {
        double dt = 0;
        check(run([&] { return sdpls_stepper_max_dt(*this, t, &dt); }));
        return dt;
    }

    /** Calls sdpls_stepper_step(). */
    void step(double t, double dt)
    {
        check(run([&] { return sdpls_stepper_step(*this, t, dt); }));
    }

    /** Calls sdpls_stepper_advance(). A monitor that throws stops the run, so phi holds its step.
     *  @return false if the monitor stopped the run before `end` */
    bool advance(double start, double end)
    {
        const sdpls_status status = run([&] { return sdpls_stepper_advance(*this, start, end); });
        if (status != SDPLS_STOPPED)
            check(status);
        return status == SDPLS_OK;
    }

  private:
    /* A C call on this handle may have left an exception behind, which is not this call's. */
    template <class Call> sdpls_status run(Call call)
    {
        const std::array<detail::catcher *, 8> catchers = {
            {formula_.get(), monitor_.get(), inflows_[0].get(), inflows_[1].get(),
             inflows_[2].get(), inflows_[3].get(), inflows_[4].get(), inflows_[5].get()}};
        for (detail::catcher *each : catchers)
            if (each)
                each->take();
        const sdpls_status status = call();
        for (detail::catcher *each : catchers)
            if (each)
                each->rethrow();
        return status;
    }

    std::shared_ptr<detail::formula> formula_;
    std::unique_ptr<detail::monitor> monitor_;
    std::array<std::unique_ptr<detail::inflow>, 6> inflows_;
};

/** See sdpls/geometry.h. */
class geometry : public handle<sdpls_geometry, sdpls_geometry_destroy>
{
  public:
    geometry() = default;

    /** Calls sdpls_geometry_create(). */
    explicit geometry(sdpls_field *phi)
    {
        check(sdpls_geometry_create(phi, out()));
    }

    /** Calls sdpls_geometry_set_output(). */
    void set_output(sdpls_quantity quantity, int axis, sdpls_field *output)
    {
        check(sdpls_geometry_set_output(*this, quantity, axis, output));
    }

    /** Calls sdpls_geometry_set_width(). */
    void set_width(double width)
    {
        check(sdpls_geometry_set_width(*this, width));
    }

    /** Calls sdpls_geometry_update(). */
    void update()
    {
        check(sdpls_geometry_update(*this));
    }
};

/** See sdpls/drops.h. */
class drops : public handle<sdpls_drops, sdpls_drops_destroy>
{
  public:
    /** The measures of one region. */
    struct drop {
        double volume;                  /**< In 2D, an area. */
        double area;                    /**< Of its interface; in 2D, a length. */
        std::array<double, 3> centroid; /**< In 2D, the last entry is 0. */
    };

    drops() = default;

    /** Calls sdpls_drops_create(). */
    explicit drops(const sdpls_field *phi, sdpls_phase phase = SDPLS_PHASE_INSIDE)
    {
        check(sdpls_drops_create(phi, phase, out()));
    }

    /** Calls sdpls_drops_get_count(). */
    std::int64_t count() const
    {
        std::int64_t result = 0;
        check(sdpls_drops_get_count(*this, &result));
        return result;
    }

    /** Calls sdpls_drops_get(). */
    drop get(std::int64_t index) const
    {
        drop result = {};
        check(sdpls_drops_get(*this, index, &result.volume, &result.area, result.centroid.data()));
        return result;
    }

    /** Calls sdpls_drops_get_labels(). */
    void get_labels(sdpls_field *labels) const
    {
        check(sdpls_drops_get_labels(*this, labels));
    }
};

/** See sdpls/vtk.h. */
class vtk : public handle<sdpls_vtk, sdpls_vtk_destroy>
{
  public:
    vtk() = default;

    /** Calls sdpls_vtk_create(). */
    explicit vtk(sdpls_grid *grid)
    {
        check(sdpls_vtk_create(grid, out()));
    }

    /** Calls sdpls_vtk_add_field(). */
    void add_field(const std::string &name, sdpls_field *field)
    {
        check(sdpls_vtk_add_field(*this, name.c_str(), field));
    }

    /** Calls sdpls_vtk_write(). */
    void write(const std::string &path)
    {
        check(sdpls_vtk_write(*this, path.c_str()));
    }

    /** Calls sdpls_vtk_write_frame(). */
    void write_frame(const std::string &path, double time)
    {
        check(sdpls_vtk_write_frame(*this, path.c_str(), time));
    }
};

} // namespace sdpls

#endif
