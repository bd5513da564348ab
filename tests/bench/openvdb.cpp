// The deformation test in OpenVDB, with its own velocity field and its default band of 3 cells.
#include "bench/runs.h"
#include "bench/timing.h"

#include <openvdb/openvdb.h>
#include <openvdb/tools/LevelSetAdvect.h>
#include <openvdb/tools/LevelSetMeasure.h>
#include <openvdb/tools/LevelSetSphere.h>
#include <tbb/global_control.h>

outcome run_openvdb(int cells, int threads)
{
    namespace tools = openvdb::tools;
    using Grid = openvdb::FloatGrid;
    using Field = tools::EnrightField<float>;

    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                    static_cast<size_t>(threads));
    openvdb::initialize();
    const Grid::Ptr grid = tools::createLevelSetSphere<Grid>(
        static_cast<float>(DROP_RADIUS), openvdb::Vec3f(static_cast<float>(DROP_CENTRE)),
        1.0F / static_cast<float>(cells));
    const double before = tools::levelSetVolume(*grid);

    const Field field;
    tools::LevelSetAdvection<Grid, Field> advection(*grid, field);
    advection.setSpatialScheme(openvdb::math::HJWENO5_BIAS);
    advection.setTemporalScheme(openvdb::math::TVD_RK2);
    advection.setTrackerSpatialScheme(openvdb::math::HJWENO5_BIAS);
    advection.setTrackerTemporalScheme(openvdb::math::TVD_RK1);
    const double start = now();
    advection.advect(0, static_cast<float>(DEFORMATION_PERIOD));
    const double seconds = now() - start;
    // On a coarse grid the drop can vanish, and an empty level set cannot be measured.
    return {seconds, (grid->empty() ? 0 : tools::levelSetVolume(*grid)) / before - 1};
}
