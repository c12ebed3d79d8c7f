// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// The library's functions on NumPy arrays. The package's Python code does all the rest.

#include <climits>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <opencv2/xfilter.hpp>

#include "../src/api/argument_names.hpp"
#include "cv.hpp"
#include "threads.hpp"

namespace nb = nanobind;
namespace xf = cv::xfilter;
using xfilter_python::threads;

namespace {

using Input = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<nb::c_contig, nb::device::cpu>;
//! Its last axis is dense, as in a cv::Mat.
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
        if (stride <= 0 || (axis + 1 == steps.size() && size_t(stride) != dense))
            throw std::invalid_argument("an array must step forwards, and be dense along its last axis");
        steps[axis] = size_t(stride);
    }
    return {extents, samplesOf(array.dtype()).depth, const_cast<void*>(static_cast<const void*>(array.data())),
            steps.data()};
}

cv::Mat matOf(const OptionalInput& array) { return array ? matOf(*array) : cv::Mat(); }

struct Call
{
    int number(size_t index) const { return int(numbers.at(index)); }

    const std::vector<double>& numbers;
    cv::Mat src, mask, weights;
    std::vector<cv::Mat> outputs;
    xf::FilterWindow window;
    int flags, depth, flagsWithOutput;
};

void correlateAlongLine(Call& c)
{
    const std::vector<int>& sides = c.window.size;
    std::vector<cv::Mat> kernels(sides.size(), cv::Mat(1, 1, CV_64F, cv::Scalar(1)));
    kernels[std::max_element(sides.begin(), sides.end()) - sides.begin()] = {1, int(c.weights.total()), CV_64F,
                                                                             c.weights.data};
    xf::correlateSeparable(c.src, c.outputs[0], kernels, c.window, c.depth, c.flagsWithOutput, c.mask);
}

//! The numbers are each operation's own, such as a percentile, the sigmas, or an interpolation and the quantiles.
void run(const std::string& operation, Call& c)
{
    const std::pair<const char*, int> statistics[] = {{"median", xf::STAT_MEDIAN}, {"minimum", xf::STAT_MIN},
                                                      {"maximum", xf::STAT_MAX},   {"mean", xf::STAT_MEAN},
                                                      {"sum", xf::STAT_SUM},       {"count", xf::STAT_COUNT},
                                                      {"range", xf::STAT_RANGE},   {"majority", xf::STAT_MAJORITY}};
    const cv::Mat &src = c.src, &dst = c.outputs.at(0), &mask = c.mask;
    xf::FilterWindow& window = c.window;
    const int depth = c.depth, flags = c.flagsWithOutput;
    for (const auto& [name, statistic] : statistics)
        if (operation == name)
            return xf::statisticFilter(src, dst, statistic, window, depth, flags, mask);
    if (operation == "percentile" || operation == "rank")
        xf::orderFilter(src, dst, c.numbers.at(0), window, operation == "rank" ? xf::ORDER_RANK : xf::ORDER_PERCENTILE,
                        depth, flags, mask);
    else if (operation == "gaussian")
    {
        window.anchor.clear();
        xf::gaussianDerivative(src, dst, c.numbers, {}, window, depth, flags, mask);
    }
    else if (operation == "outliers")
        xf::removeOutliersND(src, dst, window.size, c.numbers.at(0), c.number(1), window.borderTypes.at(0), c.flags,
                             mask, window.footprint);
    else if (operation == "variance")
        xf::varianceFilter(src, dst, window, c.number(0), depth, flags, mask);
    else if (operation == "std")
        xf::meanStdDevFilter(src, cv::noArray(), dst, window, c.number(0), depth, flags, mask);
    else if (operation == "quantile")
        xf::quantileFilter(src, c.outputs, {c.numbers.begin() + 1, c.numbers.end()}, window, c.number(0), depth, flags,
                           mask);
    else if (operation == "mad")
        xf::madFilter(src, dst, window, c.numbers.at(0), depth, flags, mask);
    else if (operation == "hampel")
        xf::hampelFilter(src, dst, window, c.numbers.at(0), c.flags, mask,
                         c.outputs.size() > 1 ? cv::_OutputArray(c.outputs[1]) : cv::_OutputArray(cv::noArray()),
                         c.numbers.at(1));
    else if (operation == "correlate")
        xf::correlate(src, dst, c.weights, window, depth, flags, mask);
    else if (operation == "correlate1d")
        correlateAlongLine(c);
    else if (operation == "morphology")
        xf::morphologyFilter(src, dst, c.number(0), window, 1, depth, flags, mask, c.weights);
    else if (operation == "binary")
        xf::binaryMorphologyFilter(src, dst, c.number(0), window, c.number(1), mask, 1);
    else
        throw std::invalid_argument("unknown operation " + operation);
}

void filter(const std::string& operation, const std::vector<double>& numbers, const CroppedInput& input,
            const std::vector<CroppedOutput>& outputs, const std::vector<int>& sides, const std::vector<int>& anchor,
            const OptionalInput& footprint, const std::vector<int>& borders, double borderValue, int flags,
            const OptionalInput& mask, int minCount, const OptionalInput& weights)
{
    const Samples result = samplesOf(outputs.at(0).dtype());
    flags |= samplesOf(input.dtype()).flags;
    const int outputFlags = (result.flags & xf::SAMPLES_UNSIGNED ? xf::OUTPUT_UNSIGNED : 0) |
                            (result.flags & xf::SAMPLES_INT64 ? xf::OUTPUT_INT64 : 0);
    Call call{numbers, matOf(input), matOf(mask),        matOf(weights), {}, xf::FilterWindow::box(sides),
              flags,   result.depth, flags | outputFlags};
    for (const CroppedOutput& output : outputs)
        call.outputs.push_back(matOf(output));
    call.window.anchor = anchor;
    call.window.footprint = matOf(footprint);
    call.window.borderTypes = borders;
    call.window.borderValue = borderValue;
    call.window.minCount = minCount;
    threads().runWithoutGil([&] { run(operation, call); });
}

void medianOfFrames(const std::vector<Input>& arrays, const Output& output, int flags,
                    const std::vector<OptionalInput>& present, int minCount)
{
    std::vector<cv::Mat> frames(arrays.size()), masks(present.size());
    std::transform(arrays.begin(), arrays.end(), frames.begin(), matOf<Input>);
    std::transform(present.begin(), present.end(), masks.begin(),
                   [](const OptionalInput& mask) { return matOf(mask); });
    const cv::Mat dst = matOf(output);
    flags |= samplesOf(output.dtype()).flags;
    threads().runWithoutGil([&] { xf::medianOfFrames(frames, dst, flags, masks, minCount); });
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
        const std::string message = xf::withArgumentsRenamed(error.err, {{"src", "input"},
                                                                         {"ksize", "the window"},
                                                                         {"nSigmas", "n_sigmas"},
                                                                         {"minThreshold", "min_threshold"},
                                                                         {"heights", "structure"},
                                                                         {"sigmaColor", "sigma_color"},
                                                                         {"sigmaSpace", "sigma_space"}});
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
        {"OUTLIERS_BOTH", xf::OUTLIERS_BOTH},     {"SCIPY_ARITHMETIC", xf::SCIPY_ARITHMETIC}};
    for (const auto& [name, value] : constants)
        module.attr(name) = value;

    // A converted output would be a copy, and the result would be lost.
    const auto output = "output"_a.noconvert();
    module.def("filter", filter, "operation"_a, "numbers"_a, "input"_a, "outputs"_a.noconvert(), "sides"_a, "anchor"_a,
               "footprint"_a.none(), "borders"_a, "border_value"_a, "flags"_a, "mask"_a.none(), "min_count"_a,
               "weights"_a.none());
    module.def("median_of_frames", medianOfFrames, "frames"_a, output, "flags"_a, "masks"_a, "min_count"_a);
    module.def("bilateral", bilateral, "input"_a, output, "diameter"_a, "sigma_color"_a, "sigma_space"_a, "border"_a,
               "flags"_a, "mask"_a.none());
    xfilter_python::defineDropIns(module.def_submodule("drop_ins"));
    module.def("disc", [](double radius) { return cellsOf(xf::getDisc(radius)); });
    module.def("ball", [](double radius) { return cellsOf(xf::getBall(radius)); });
    module.def("instruction_set", xf::getInstructionSet);
    module.def("get_num_threads", cv::getNumThreads);
    module.def("set_num_threads", [](int count) { threads().setCount(count); });
    module.def("before_fork", [] { threads().beforeFork(); });
    module.def("after_fork_in_parent", [] { threads().afterForkInParent(); });
    module.def("after_fork_in_child", [] { threads().afterForkInChild(); });
}
