// A C++ host: a lambda carries a drop around a cell, in a std::vector that the host owns.
#include <sdpls.hpp>

#include <cinttypes>
#include <cstdio>
#include <cstring>

int main()
try {
    const std::int64_t n = 64;
    std::vector<double> values(n * n);

    const sdpls::grid grid({n, n}, {0, 0}, {1, 1});
    const sdpls::field phi(grid, values.data());
    const double centre[] = {0.5, 0.7};
    sdpls::check(sdpls_field_set_sphere(phi, centre, 0.15));

    using point = std::array<double, 2>;
    const double speed = 4;
    const auto flow = sdpls::velocity::pointwise<2>([speed](double, point p) {
        const double x = p[0], y = p[1];
        return point{{speed * x * (1 - x) * (1 - 2 * y), speed * y * (1 - y) * (2 * x - 1)}};
    });

    sdpls::stepper stepper(phi, flow, sdpls::source(SDPLS_SOURCE_RESTORING));
    stepper.advance(0, 0.25);

    std::uint64_t checksum = 0;
    for (const double value : values) {
        std::uint64_t bits;
        std::memcpy(&bits, &value, sizeof bits);
        checksum ^= bits;
    }
    std::printf("area %.6f, checksum %016" PRIX64 "\n", phi.volume(), checksum);
    return 0;
} catch (const std::exception &failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
}
