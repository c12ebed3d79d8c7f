// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/frames.hpp"

#include "api/checks.hpp"
#include "api/instrumentation.hpp"
#include "core/interruption.hpp"
#include "core/parallel.hpp"
#include "opencv2/xfilter/nd.hpp"

namespace cv::xfilter {

namespace {

std::vector<Mat> readArrays(InputArrayOfArrays arrays, const char* name)
{
    std::vector<Mat> all;
    if (arrays.empty())
        return all;
    if (!isVectorOfArrays(arrays) && arrays.kind() != _InputArray::STD_VECTOR_VECTOR)
        CV_Error(Error::StsBadArg, format("%s is one array; it must be a vector of arrays", name));
    arrays.getMatVector(all);
    return all;
}

String describeFrame(const Mat& frame)
{
    return typeToString(frame.type()) + " of size " + listed(std::vector(frame.size.p, frame.size.p + frame.dims));
}

void checkFrames(const CallChecks& arguments, const std::vector<Mat>& frames, const std::vector<Mat>& masks)
{
    for (size_t i = 1; i < frames.size(); i++)
        if (frames[i].type() != frames[0].type() || frames[i].size != frames[0].size)
            arguments.refuse(format("frames[%d] is %s; it must be like the first, %s", int(i),
                                    describeFrame(frames[i]).c_str(), describeFrame(frames[0]).c_str()));
    if (frames.size() > size_t(maxWindowCells))
        arguments.refuse(format("frames holds %zu frames; at most %d are allowed", frames.size(), maxWindowCells));
    if (!masks.empty() && masks.size() != frames.size())
        arguments.refuse(format("masks holds %zu arrays; it must hold none, or one for each of the %zu frames",
                                masks.size(), frames.size()));
    for (size_t i = 0; i < masks.size(); i++)
        if (const Mat& mask = masks[i]; !mask.empty() && (mask.size != frames[0].size || mask.channels() > 1 ||
                                                          (mask.depth() != CV_8U && !isBoolean(mask.depth()))))
            arguments.refuse(format("masks[%d] is %s; it must be empty, or CV_8UC1 of the frames' size", int(i),
                                    describeFrame(mask).c_str()));
}

//! The pixel of that index in C order.
uchar* pixelAt(const Mat& array, size_t index)
{
    if (array.empty() || array.isContinuous())
        return array.empty() ? nullptr : array.data + index * array.elemSize();
    uchar* pixel = array.data;
    for (int axis = array.dims - 1; axis >= 0; index /= array.size[axis--])
        pixel += index % array.size[axis] * array.step[axis];
    return pixel;
}

void filterFrames(const std::vector<Mat>& frames, const std::vector<Mat>& masks, const Mat& output,
                  const FrameMedian& median)
{
    const auto isDense = [](const Mat& array) { return array.empty() || array.isContinuous(); };
    const bool areDense = isDense(output) && std::all_of(frames.begin(), frames.end(), isDense) &&
                          std::all_of(masks.begin(), masks.end(), isDense);
    const size_t lineLength = areDense ? output.total() : output.size[output.dims - 1];
    // The runs of all frames stay in the second cache.
    constexpr size_t cachedBytes = 128 << 10, leastBytes = size_t(4) * maxVectorBytes;
    const size_t runLength =
        roundUp<size_t>(std::max(cachedBytes / frames.size(), leastBytes) / output.elemSize() + 1, maxVectorBytes);
    const size_t runsInLine = (lineLength - 1) / runLength + 1, runs = output.total() / lineLength * runsInLine;

    forEachPart(
        int64(runs), 0.1 * double(output.total() * output.elemSize() * frames.size()), [&](int64 first, int64 end) {
            FrameRun run{std::vector<const uchar*>(frames.size()), std::vector<const uchar*>(masks.size()), nullptr, 0};
            for (auto index = size_t(first); index < size_t(end); index++)
            {
                stopIfInterrupted();
                const size_t x = index % runsInLine * runLength, start = index / runsInLine * lineLength + x;
                const auto startOf = [start](const Mat& array) { return pixelAt(array, start); };
                std::transform(frames.begin(), frames.end(), run.frames.begin(), startOf);
                std::transform(masks.begin(), masks.end(), run.masks.begin(), startOf);
                run.output = startOf(output);
                run.pixels = int(std::min(runLength, lineLength - x));
                XFILTER_DISPATCH(takeMediansOfFrames)(run, median);
            }
        });
}

} // namespace

void medianOfFrames(InputArrayOfArrays frames, OutputArray dst, int flags, InputArrayOfArrays masks, int minCount)
{
    CV_INSTRUMENT_REGION();
    const std::vector<Mat> all = readArrays(frames, "frames"), presence = readArrays(masks, "masks");
    CallChecks arguments(CV_Func, all.empty() ? "frames" : "frames[0]", all.empty() ? Mat() : all[0], flags);
    checkFrames(arguments, all, presence);
    arguments.checkFlags(evenCountFlags | NAN_PROPAGATE | sampleFlags);
    if (minCount < 1)
        arguments.refuse(format("minCount is %d; it must be at least 1", minCount));
    const RankJob job{{flags & MEDIAN_LOWER ? RankRule::Kind::lowerMedian : RankRule::Kind::median},
                      (flags & MEDIAN_MEAN) != 0};

    dst.createSameSize(all[0], all[0].type());
    Mat output = arguments.mapped.output(dst), separate;
    if (output.size != all[0].size) // a std::vector is always one row
        output = output.reshape(0, all[0].rows);
    const auto isOverwritten = [&](const Mat& input) { return overlap(input, output); };
    if (std::any_of(all.begin(), all.end(), isOverwritten) ||
        std::any_of(presence.begin(), presence.end(), isOverwritten))
        _OutputArray(separate).createSameSize(output, output.type());
    filterFrames(all, presence, separate.empty() ? output : separate,
                 {arguments.type, output.channels(), job, {(flags & NAN_PROPAGATE) != 0, false, minCount}});
    if (!separate.empty())
        separate.copyTo(output);
}

} // namespace cv::xfilter
