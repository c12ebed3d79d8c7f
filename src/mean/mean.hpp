// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_MEAN_HPP
#define OPENCV_XFILTER_MEAN_MEAN_HPP

#include "driver/driver.hpp"
#include "driver/frame.hpp"
#include "simd/dispatch.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter {

//! How a weighted sum becomes a result.
struct Averaging
{
    bool normalizes = true;
    bool propagatesNan = false;
};

enum class MeanMethod
{
    automatic,
    summedArea,
    runningSum
};

enum class MeanEngine
{
    general,
    smallSquares,
    integers,
    floats //!< and 32-bit integers: whatever is summed in double
};

struct MeanJob
{
    Averaging averaging;
    MeanMethod method = MeanMethod::automatic;
    MeanEngine engine = MeanEngine::general; //!< runMeanFilter sets it
};

struct MeanRequest
{
    bool normalizes = true;
    MeanMethod method = MeanMethod::automatic;
    Frame wish = Frame::any;
};

//! The output may have any depth, unless it or the source holds wide integers.
WindowOp meanOp(MeanRequest request = {});

Frame chooseMeanFrame(const WindowCall& call, const Volumes& volumes, const MeanRequest& request);

bool sumsFitInt(int depth, const Window& window);
//! Whether tiles go through the engine for narrow integers. `meanDepth` is the output's, or -1 for plain sums.
bool hasIntegerMeanEngine(int depth, int channels, const Window& window, int meanDepth);
//! Whether floats are summed with their channels side by side.
bool hasFloatMeanEngine(int depth, int channels, const Window& window);

XFILTER_DECLARE_DISPATCHED(void filterMeanTile(const Tile& tile, const MeanJob& job))

} // namespace cv::xfilter

#endif
