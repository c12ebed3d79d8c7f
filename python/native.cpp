// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// The library's functions on contiguous NumPy arrays. The package's Python code does all the rest.

#include <climits>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <opencv2/xfilter.hpp>

#include "../src/api/argument_names.hpp"
#include "threads.hpp"

namespace nb = nanobind;
namespace xf = cv::xfilter;
using xfilter_python::threads;

namespace {

using Input = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<nb::c_contig, nb::device::cpu>;
//! Its last axis is dense, and the others may have gaps, as in a cv::Mat.
using CroppedInput = nb::ndarray<nb::ro, nb::device::cpu>;
using CroppedOutput = nb::ndarray<nb::device::cpu>;
using OptionalInput = std::optional<Input>;

constexpr int maxAxes = CV_VERSION_MAJOR >= 5 ? 10 : 32; // of a cv::Mat

struct Samples
{
    int depth;
    int flags;
};

Samples samplesOf(nb::dlpack::dtype type)
{
    using Code = nb::dlpack::dtype_code;
    const Code code = Code(type.code);
    if (code == Code::Float)
        return {type.bits == 16 ? CV_16F : type.bits == 32 ? CV_32F : CV_64F, 0};
    const bool isSigned = code == Code::Int;
    if (type.bits <= 16)
        return {type.bits == 8 ? (isSigned ? CV_8S : CV_8U) : (isSigned ? CV_16S : CV_16U), 0};
    const int sign = isSigned ? 0 : xf::SAMPLES_UNSIGNED;
    return type.bits == 32 ? Samples{CV_32S, sign} : Samples{CV_64F, sign | xf::SAMPLES_INT64};
}

template <typename Array> cv::Mat matOf(const Array& array)
{
    std::vector<int> extents(array.ndim() < 2 ? 2 - array.ndim() : 0, 1);
    for (size_t axis = 0; axis < array.ndim(); axis++)
    {
        if (array.shape(axis) > INT_MAX || axis >= size_t(maxAxes))
            throw std::invalid_argument(cv::format("with OpenCV %d, an array may have %d axes, each shorter than 2**31",
                                                   CV_VERSION_MAJOR, maxAxes));
        extents.push_back(int(array.shape(axis)));
    }
    std::vector<size_t> steps(extents.size(), array.itemsize());
    for (size_t axis = steps.size(), dense = array.itemsize(); axis-- > 0; dense = steps[axis] * extents[axis])
    {
        const int64_t stride = extents[axis] > 1
                                   ? array.stride(axis + array.ndim() - steps.size()) * int64_t(array.itemsize())
                                   : int64_t(dense);
        if (stride < int64_t(dense) || (axis + 1 == steps.size() && size_t(stride) != dense))
            throw std::invalid_argument("an array must be in C order, and dense along its last axis");
        steps[axis] = size_t(stride);
    }
    return {extents, samplesOf(array.dtype()).depth, const_cast<void*>(static_cast<const void*>(array.data())),
            steps.data()};
}

cv::Mat matOf(const OptionalInput& array) { return array ? matOf(*array) : cv::Mat(); }

//! `numbers` are the operation's own: a percentile, a rank, the sigmas, or a threshold and the kinds of outlier.
void filter(const std::string& operation, const std::vector<double>& numbers, const CroppedInput& input,
            const CroppedOutput& output, const std::vector<int>& sides, const std::vector<int>& anchor,
            const OptionalInput& cellArray, int border, double borderValue, int flags, const OptionalInput& maskArray)
{
    const cv::Mat src = matOf(input), dst = matOf(output), footprint = matOf(cellArray), mask = matOf(maskArray);
    const cv::Scalar value(borderValue);
    flags |= samplesOf(input.dtype()).flags;
    threads().runWithoutGil([&] {
        if (operation == "median")
            xf::medianFilterND(src, dst, sides, border, flags, mask, footprint, anchor, value);
        else if (operation == "percentile")
            xf::percentileFilterND(src, dst, sides, numbers.at(0), border, flags, mask, footprint, anchor, value);
        else if (operation == "rank")
            xf::rankFilterND(src, dst, sides, int(numbers.at(0)), border, flags, mask, footprint, anchor, value);
        else if (operation == "minimum")
            xf::minFilterND(src, dst, sides, border, flags, mask, footprint, anchor, value);
        else if (operation == "maximum")
            xf::maxFilterND(src, dst, sides, border, flags, mask, footprint, anchor, value);
        else if (operation == "mean")
            xf::meanFilterND(src, dst, sides, border, flags, mask, footprint, anchor, value);
        else if (operation == "gaussian")
            xf::GaussianBlurND(src, dst, sides, numbers, border, flags, mask, value);
        else if (operation == "outliers")
            xf::removeOutliersND(src, dst, sides, numbers.at(0), int(numbers.at(1)), border, flags, mask, footprint);
        else
            throw std::invalid_argument("unknown operation " + operation);
    });
}

void medianOfFrames(const std::vector<Input>& arrays, const Output& output, int flags)
{
    std::vector<cv::Mat> frames;
    frames.reserve(arrays.size());
    for (const Input& array : arrays)
        frames.push_back(matOf(array));
    const cv::Mat dst = matOf(output);
    flags |= samplesOf(output.dtype()).flags;
    threads().runWithoutGil([&] { xf::medianOfFrames(frames, dst, flags); });
}

//! The arrays are rows, columns and channels.
void bilateral(const Input& input, const Output& output, int diameter, double sigmaColor, double sigmaSpace, int border,
               int flags, const OptionalInput& maskArray)
{
    const auto imageOf = [](const cv::Mat& cube) {
        return cv::Mat(cube.size[0], cube.size[1], CV_MAKETYPE(cube.depth(), cube.size[2]), cube.data);
    };
    const cv::Mat src = imageOf(matOf(input)), dst = imageOf(matOf(output)), mask = matOf(maskArray);
    threads().runWithoutGil(
        [&] { xf::bilateralFilter(src, dst, diameter, sigmaColor, sigmaSpace, border, flags, mask); });
}

nb::bytes cellsOf(const cv::Mat& footprint) { return nb::bytes(footprint.data, footprint.total()); }

void translate(const std::exception_ptr& thrown, void*)
{
    try
    {
        std::rethrow_exception(thrown);
    }
    catch (const cv::Exception& error)
    {
        const std::string message = xf::withArgumentsRenamed(
            error.err,
            {{"src", "input"}, {"ksize", "the window"}, {"sigmaColor", "sigma_color"}, {"sigmaSpace", "sigma_space"}});
        PyErr_SetString(error.code == cv::Error::StsNoMem ? PyExc_MemoryError : PyExc_ValueError, message.c_str());
    }
}

} // namespace

NB_MODULE(_native, module)
{
    using namespace nb::literals;
    nb::register_exception_translator(translate);
    threads(); // which takes the environment's limits
    module.attr("VERSION") = XFILTER_VERSION;
    const std::pair<const char*, int> constants[] = {
        {"BORDER_CONSTANT", cv::BORDER_CONSTANT}, {"BORDER_REPLICATE", cv::BORDER_REPLICATE},
        {"BORDER_REFLECT", cv::BORDER_REFLECT},   {"BORDER_REFLECT_101", cv::BORDER_REFLECT_101},
        {"BORDER_WRAP", cv::BORDER_WRAP},         {"BORDER_SHRINK", xf::BORDER_SHRINK},
        {"MEDIAN_UPPER", xf::MEDIAN_UPPER},       {"MEDIAN_LOWER", xf::MEDIAN_LOWER},
        {"MEDIAN_MEAN", xf::MEDIAN_MEAN},         {"NAN_PROPAGATE", xf::NAN_PROPAGATE},
        {"KEEP_MISSING", xf::KEEP_MISSING},       {"METHOD_APPROXIMATE", xf::METHOD_APPROXIMATE},
        {"OUTLIERS_BRIGHT", xf::OUTLIERS_BRIGHT}, {"OUTLIERS_DARK", xf::OUTLIERS_DARK},
        {"OUTLIERS_BOTH", xf::OUTLIERS_BOTH}};
    for (const auto& [name, value] : constants)
        module.attr(name) = value;

    // A converted output would be a copy, and the result would be lost.
    const auto output = "output"_a.noconvert();
    module.def("filter", filter, "operation"_a, "numbers"_a, "input"_a, output, "sides"_a, "anchor"_a,
               "footprint"_a.none(), "border"_a, "border_value"_a, "flags"_a, "mask"_a.none());
    module.def("median_of_frames", medianOfFrames, "frames"_a, output, "flags"_a);
    module.def("bilateral", bilateral, "input"_a, output, "diameter"_a, "sigma_color"_a, "sigma_space"_a, "border"_a,
               "flags"_a, "mask"_a.none());
    module.def("disc", [](double radius) { return cellsOf(xf::getDisc(radius)); });
    module.def("ball", [](double radius) { return cellsOf(xf::getBall(radius)); });
    module.def("instruction_set", xf::getInstructionSet);
    module.def("get_num_threads", cv::getNumThreads);
    module.def("set_num_threads", [](int count) { threads().setCount(count); });
    module.def("before_fork", [] { threads().beforeFork(); });
    module.def("after_fork_in_parent", [] { threads().afterForkInParent(); });
    module.def("after_fork_in_child", [] { threads().afterForkInChild(); });
}
