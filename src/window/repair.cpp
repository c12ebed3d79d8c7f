// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/repair.hpp"

namespace cv::xfilter {
namespace {

//! Keeps the slow paths, which hold several planes of doubles, within the bound on scratch memory.
constexpr int maxPatchPixels = 1 << 19;

template <typename T> bool hasFiniteOutput(const Tile& tile)
{
    int others = 0;
    for (int y = 0; y < tile.size.height && others == 0; y++)
    {
        const T* row = tile.output<T>()[y];
        for (int i = 0, end = tile.size.width * tile.channels; i < end; i++)
            others += int(!ieee::isfinite(row[i]));
    }
    return others == 0;
}

} // namespace

void repairPatches(const Tile& tile, const std::function<bool(const Tile&)>& isSpoiled,
                   const std::function<void(const Tile&)>& redo)
{
    const Size box = tile.window.size;
    const Size patch =
        fitInput({std::max(64, 3 * box.width), std::max(32, 3 * box.height)}, tile.size, tile.window, maxPatchPixels);
    const int longestRun = std::max(patch.width, box.height <= 64 ? 512 : 0);
    const auto partAt = [&](int x, int y, int width) {
        return tile.part(Rect(x, y, width, patch.height) & Rect(Point(), tile.size));
    };
    for (int y = 0; y < tile.size.height; y += patch.height)
        for (int x = 0; x < tile.size.width;)
        {
            int run = 0;
            while (run < longestRun && x + run < tile.size.width && isSpoiled(partAt(x + run, y, patch.width)))
                run += patch.width;
            if (run > 0)
                redo(partAt(x, y, run));
            x += run < longestRun ? run + patch.width : run;
        }
}

void repairSums(const Tile& tile, bool allFinite, const std::function<void(const Tile&)>& redo)
{
    const auto isFinite = tile.outputDepth() == CV_32F ? hasFiniteOutput<float> : hasFiniteOutput<double>;
    if (!allFinite || !tile.isComplete())
        repairPatches(
            tile, [&](const Tile& patch) { return !patch.isComplete() || (!allFinite && !isFinite(patch)); }, redo);
}

} // namespace cv::xfilter
