// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// xfilter.cv: the drop-ins with cv2's arguments. It only turns arrays into images and back.

#include "cv.hpp"

#include <array>

#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>
#include <opencv2/xfilter.hpp>

#include "threads.hpp"

namespace nb = nanobind;
namespace xf = cv::xfilter;

namespace xfilter_python {
namespace {

using Pair = std::array<int, 2>;
using Numbers = std::variant<double, std::vector<double>>;
using AnyArray = nb::ndarray<nb::ro, nb::device::cpu>;
using Code = nb::dlpack::dtype_code;

struct Depth
{
    nb::dlpack::dtype type() const { return {uint8_t(code), uint8_t(8 * CV_ELEM_SIZE1(depth)), 1}; }

    int depth;
    Code code;
};

constexpr Depth depths[] = {
    {CV_8U, Code::UInt},  {CV_8S, Code::Int},    {CV_16U, Code::UInt},  {CV_16S, Code::Int},
    {CV_32S, Code::Int},  {CV_16F, Code::Float}, {CV_32F, Code::Float}, {CV_64F, Code::Float},
#if CV_VERSION_MAJOR >= 5
    {CV_32U, Code::UInt}, {CV_64S, Code::Int},   {CV_64U, Code::UInt},  {CV_Bool, Code::Bool},
#endif
};

nb::object numpy(const char* function) { return nb::module_::import_("numpy").attr(function); }

//! An array as an image: a third axis is the channels, and a lone axis a row.
class Image
{
public:
    //! None gives an empty image. An input is copied if a cv::Mat cannot show it as it lies.
    Image(const char* name, nb::handle object, bool isOutput = false)
    {
        if (object.is_none() || (nb::try_cast(object, array, false) && show(name)))
            return;
        if (isOutput)
            throw nb::type_error("dst must be an array whose rows have no gaps, in the machine's byte order");
        const nb::object given = numpy("asarray")(object);
        const nb::object copy =
            numpy("array")(given, given.attr("dtype").attr("newbyteorder")("="), nb::arg("order") = "C");
        if (!nb::try_cast(copy, array, false) || !show(name))
            refuseType(name);
    }

    //! A kernel may have any real type.
    static Image ofKernel(const char* name, nb::handle object)
    {
        return {name, object.is_none() ? nb::none() : numpy("asarray")(object, "float64")};
    }
    static Image ofMask(nb::handle object)
    {
        return {"mask", object.is_none() ? nb::none() : numpy("not_equal")(object, 0).attr("view")("uint8")};
    }

    bool isSignal() const { return array.is_valid() && array.ndim() == 1; }

    cv::Mat pixels;

private:
    [[noreturn]] static void refuseType(const char* name)
    {
        throw nb::type_error(cv::format("%s has a type that OpenCV %d lacks", name, CV_VERSION_MAJOR).c_str());
    }

    bool show(const char* name)
    {
        const Depth* const found = std::find_if(std::begin(depths), std::end(depths),
                                                [&](const Depth& one) { return one.type() == array.dtype(); });
        if (found == std::end(depths))
            refuseType(name);
        const size_t axes = array.ndim(), x = axes > 1 ? 1 : 0;
        if (axes < 1 || axes > 3 || (axes == 3 && array.shape(2) > CV_CN_MAX) ||
            std::max(array.shape(0), array.shape(x)) > INT_MAX)
            throw nb::value_error(
                cv::format("%s must have rows and columns, fewer than 2**31 of each, and at most %d channels", name,
                           CV_CN_MAX)
                    .c_str());
        if (array.size() == 0)
            return true;
        const auto rows = int64_t(axes > 1 ? array.shape(0) : 1), columns = int64_t(array.shape(x)),
                   channels = int64_t(axes == 3 ? array.shape(2) : 1);
        const int64_t step = rows > 1 ? array.stride(0) : columns * channels;
        if ((channels > 1 && array.stride(2) != 1) || (columns > 1 && array.stride(x) != channels) ||
            step < columns * channels || reinterpret_cast<uintptr_t>(array.data()) % array.itemsize() != 0)
            return false;
        pixels = cv::Mat(int(rows), int(columns), CV_MAKETYPE(found->depth, int(channels)),
                         const_cast<void*>(array.data()), size_t(step) * array.itemsize());
        return true;
    }

    AnyArray array;
};

nb::object arrayOf(const cv::Mat& image, bool isSignal)
{
    auto owner = std::make_unique<cv::Mat>(image);
    const nb::capsule capsule(owner.get(), [](void* held) noexcept { delete static_cast<cv::Mat*>(held); });
    const cv::Mat& held = *owner.release();
    const size_t shape[] = {size_t(held.rows), size_t(held.cols), size_t(held.channels())};
    const Depth* const depth =
        std::find_if(std::begin(depths), std::end(depths), [&](const Depth& one) { return one.depth == held.depth(); });
    const size_t imageAxes = held.channels() > 1 ? 3 : 2;
    return nb::cast(nb::ndarray<nb::numpy>(held.data, isSignal ? 1 : imageAxes, isSignal ? shape + 1 : shape, capsule,
                                           nullptr, depth->type()));
}

//! As in cv2, `dst` is filled and returned if it has the result's size and type.
template <typename Filter> nb::object filtered(nb::handle src, nb::handle dst, Filter filter)
{
    if (nb::ndarray<nb::device::cpu> writable; !dst.is_none() && !nb::try_cast(dst, writable, false))
        throw nb::type_error("dst must be an array that can be written");
    const Image input("src", src), output("dst", dst, true);
    cv::Mat result = output.pixels;
    try
    {
        threads().runWithoutGil([&] { filter(input.pixels, result); });
    }
    catch (const cv::Exception& error)
    {
        if (error.code == cv::Error::StsNoMem)
            throw;
        throw nb::value_error(error.err.c_str()); // which has the arguments' names as they are here
    }
    return result.data == output.pixels.data ? nb::borrow(dst) : arrayOf(result, input.isSignal());
}

cv::Size sizeOf(Pair pair) { return {pair[0], pair[1]}; }
cv::Point pointOf(Pair pair) { return {pair[0], pair[1]}; }

cv::Scalar borderValueOf(const std::optional<Numbers>& given)
{
    if (!given)
        return cv::Scalar::all(DBL_MAX);
    if (const double* first = std::get_if<double>(&*given))
        return {*first};
    const auto& values = std::get<std::vector<double>>(*given);
    cv::Scalar scalar;
    if (values.size() > 4)
        throw nb::value_error("borderValue may have at most 4 numbers");
    std::copy(values.begin(), values.end(), scalar.val);
    return scalar;
}

using namespace nb::literals;
using Array = nb::handle;
using cv::Mat;

constexpr Pair centre{-1, -1};
constexpr int usualBorder = cv::BORDER_DEFAULT;

void defineSmoothing(nb::module_& module)
{
    const auto dst = "dst"_a = nb::none();
    module.def(
        "medianBlur",
        [](Array src, int ksize, Array out) {
            return filtered(src, out, [&](const Mat& a, Mat& b) { xf::medianBlur(a, b, ksize); });
        },
        "src"_a, "ksize"_a, dst);
    module.def(
        "blur",
        [](Array src, Pair ksize, Array out, Pair anchor, int border) {
            return filtered(src, out,
                            [&](const Mat& a, Mat& b) { xf::blur(a, b, sizeOf(ksize), pointOf(anchor), border); });
        },
        "src"_a, "ksize"_a, dst, "anchor"_a = centre, "borderType"_a = usualBorder);
    module.def(
        "boxFilter",
        [](Array src, int ddepth, Pair ksize, Array out, Pair anchor, nb::handle normalize, int border) {
            const bool divides = bool(nb::bool_(normalize));
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::boxFilter(a, b, ddepth, sizeOf(ksize), pointOf(anchor), divides, border);
            });
        },
        "src"_a, "ddepth"_a, "ksize"_a, dst, "anchor"_a = centre, "normalize"_a = true, "borderType"_a = usualBorder);
    // A hint allows an approximation, but asks for none.
    module.def(
        "GaussianBlur",
        [](Array src, std::optional<Pair> ksize, double sigmaX, Array out, double sigmaY, int border, int /*hint*/) {
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::GaussianBlur(a, b, sizeOf(ksize.value_or(Pair())), sigmaX, sigmaY, border);
            });
        },
        "src"_a, "ksize"_a.none(), "sigmaX"_a, dst, "sigmaY"_a = 0., "borderType"_a = usualBorder, "hint"_a = 0);
    module.def(
        "bilateralFilter",
        [](Array src, int d, double sigmaColor, double sigmaSpace, Array out, int border, int flags, Array mask) {
            const Image present = Image::ofMask(mask);
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::bilateralFilter(a, b, d, sigmaColor, sigmaSpace, border, flags, present.pixels);
            });
        },
        "src"_a, "d"_a, "sigmaColor"_a, "sigmaSpace"_a, dst, "borderType"_a = usualBorder, "flags"_a = 0,
        "mask"_a = nb::none());
}

void defineMorphology(nb::module_& module)
{
    const auto define = [&](const char* name, auto function, auto... leading) {
        module.def(name, function, "src"_a, leading..., "kernel"_a.none(), "dst"_a = nb::none(), "anchor"_a = centre,
                   "iterations"_a = 1, "borderType"_a = int(cv::BORDER_CONSTANT), "borderValue"_a = nb::none());
    };
    for (const auto& [name, step] : {std::pair("erode", &xf::erode), std::pair("dilate", &xf::dilate)})
        define(name, [step = step](Array src, Array kernel, Array out, Pair anchor, int iterations, int border,
                                   const std::optional<Numbers>& value) {
            const Image element = Image::ofKernel("kernel", kernel);
            return filtered(src, out, [&, outside = borderValueOf(value)](const Mat& a, Mat& b) {
                step(a, b, element.pixels, pointOf(anchor), iterations, border, outside);
            });
        });
    define(
        "morphologyEx",
        [](Array src, int op, Array kernel, Array out, Pair anchor, int iterations, int border,
           const std::optional<Numbers>& value) {
            const Image element = Image::ofKernel("kernel", kernel);
            return filtered(src, out, [&, outside = borderValueOf(value)](const Mat& a, Mat& b) {
                xf::morphologyEx(a, b, op, element.pixels, pointOf(anchor), iterations, border, outside);
            });
        },
        "op"_a);
}

void defineKernelsAndThresholds(nb::module_& module)
{
    const auto dst = "dst"_a = nb::none();
    module.def(
        "filter2D",
        [](Array src, int ddepth, Array kernel, Array out, Pair anchor, double delta, int border) {
            const Image weights = Image::ofKernel("kernel", kernel);
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::filter2D(a, b, ddepth, weights.pixels, pointOf(anchor), delta, border);
            });
        },
        "src"_a, "ddepth"_a, "kernel"_a, dst, "anchor"_a = centre, "delta"_a = 0., "borderType"_a = usualBorder);
    module.def(
        "sepFilter2D",
        [](Array src, int ddepth, Array kernelX, Array kernelY, Array out, Pair anchor, double delta, int border) {
            const Image x = Image::ofKernel("kernelX", kernelX), y = Image::ofKernel("kernelY", kernelY);
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::sepFilter2D(a, b, ddepth, x.pixels, y.pixels, pointOf(anchor), delta, border);
            });
        },
        "src"_a, "ddepth"_a, "kernelX"_a, "kernelY"_a, dst, "anchor"_a = centre, "delta"_a = 0.,
        "borderType"_a = usualBorder);
    module.def(
        "adaptiveThreshold",
        [](Array src, double maxValue, int method, int type, int blockSize, double constant, Array out) {
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::adaptiveThreshold(a, b, maxValue, method, type, blockSize, constant);
            });
        },
        "src"_a, "maxValue"_a, "adaptiveMethod"_a, "thresholdType"_a, "blockSize"_a, "C"_a, dst);
    module.def(
        "niBlackThreshold",
        [](Array src, double maxValue, int type, int blockSize, double k, Array out, int method, double r) {
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::niBlackThreshold(a, b, maxValue, type, blockSize, k, method, r);
            });
        },
        "src"_a, "maxValue"_a, "type"_a, "blockSize"_a, "k"_a, dst,
        "binarizationMethod"_a = int(xf::BINARIZATION_NIBLACK), "r"_a = 128.);
}

void defineGuidedFilters(nb::module_& module)
{
    const auto dst = "dst"_a = nb::none();
    module.def(
        "guidedFilter",
        [](Array guide, Array src, int radius, double eps, Array out, int dDepth) {
            const Image edges("guide", guide);
            return filtered(src, out,
                            [&](const Mat& a, Mat& b) { xf::guidedFilter(edges.pixels, a, b, radius, eps, dDepth); });
        },
        "guide"_a, "src"_a, "radius"_a, "eps"_a, dst, "dDepth"_a = -1);
    module.def(
        "jointBilateralFilter",
        [](Array joint, Array src, int d, double sigmaColor, double sigmaSpace, Array out, int border, int flags,
           Array mask) {
            const Image edges("joint", joint), present = Image::ofMask(mask);
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::jointBilateralFilter(edges.pixels, a, b, d, sigmaColor, sigmaSpace, border, flags, present.pixels);
            });
        },
        "joint"_a, "src"_a, "d"_a, "sigmaColor"_a, "sigmaSpace"_a, dst, "borderType"_a = usualBorder, "flags"_a = 0,
        "mask"_a = nb::none());
    module.def(
        "weightedMedianFilter",
        [](Array joint, Array src, int r, Array out, double sigma, int weightType, Array mask) {
            const Image edges("joint", joint), present = Image::ofMask(mask);
            return filtered(src, out, [&](const Mat& a, Mat& b) {
                xf::weightedMedianFilter(edges.pixels, a, b, r, sigma, weightType, present.pixels);
            });
        },
        "joint"_a, "src"_a, "r"_a, dst, "sigma"_a = 25.5, "weightType"_a = int(xf::WMF_EXP), "mask"_a = nb::none());
}

} // namespace

void defineDropIns(nb::module_ module)
{
    defineSmoothing(module);
    defineMorphology(module);
    defineKernelsAndThresholds(module);
    defineGuidedFilters(module);
}

} // namespace xfilter_python
