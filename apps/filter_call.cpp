// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "filter_call.hpp"

#include <opencv2/xfilter.hpp>

namespace xfilter_app {

namespace xf = cv::xfilter;

bool FilterCall::lacksMask() const
{
    return options.isSeparable || options.bits > 0 || (options.command == Command::gaussian && !options.size.empty());
}

void FilterCall::run(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const
{
    const Options& o = options;
    const auto call = [&](auto filter, auto... own) {
        filter(src, dst, o.size, own..., o.border, o.flags, mask, o.footprint, cv::Point(-1, -1), borderValue);
    };
    if (planes > 0)
        return runOnVolume(src, dst, mask);
    if (lacksMask())
        return mask.empty() ? runUnmasked(src, dst) : runMaskedInDouble(src, dst, mask);
    switch (o.command)
    {
    case Command::percentile: return call(xf::percentileFilter, o.percentile);
    case Command::rank: return call(xf::rankFilter, o.rank);
    case Command::min: return call(xf::minFilter);
    case Command::max: return call(xf::maxFilter);
    case Command::mean: return call(xf::meanFilter);
    case Command::outliers:
        return xf::removeOutliers(src, dst, o.size, o.threshold, o.outlierKinds, o.border, o.flags, mask, o.footprint);
    case Command::gaussian:
        // A kernel that rounds to one tap leaves its axis alone.
        return xf::gaussianFilter(src, dst, std::max(o.sigma.width, 1e-3), std::max(o.sigma.height, 1e-3), o.border,
                                  o.flags, mask);
    case Command::bilateral:
        return xf::bilateralFilter(src, dst, o.size.width, o.sigmaColor, o.sigmaSpace, o.border, o.flags, mask);
    default: return call(xf::medianFilter);
    }
}

cv::Mat FilterCall::asVolume(const cv::Mat& pile) const
{
    return pile.empty() ? pile : pile.reshape(0, std::vector<int>{planes, pile.rows / planes, pile.cols});
}

//! Planes, rows and columns. It is empty for a footprint.
std::vector<int> FilterCall::kernelSize(int depth) const
{
    const Options& o = options;
    if (o.command != Command::gaussian)
        return o.footprint.empty() ? std::vector<int>{std::max(o.planes, 1), o.size.height, o.size.width}
                                   : std::vector<int>();
    const auto side = [&](int given, double sigma) {
        return sigma == 0 && (o.sigma != cv::Size2d() || o.sigmaZ > 0) ? 1
               : given > 0                                             ? given
                           : cvRound(std::clamp(sigma, 0., 1e8) * (depth == CV_8U ? 6 : 8) + 1) | 1;
    };
    return {side(o.planes, o.sigmaZ), side(o.size.height, o.sigma.height), side(o.size.width, o.sigma.width)};
}

int FilterCall::planesOfWindow(int depth) const
{
    // Alpha is weighed in floats, whose kernels are the longer.
    return options.footprint.empty() ? std::max(kernelSize(depth)[0], kernelSize(CV_32F)[0])
                                     : options.footprint.size[0];
}

void FilterCall::runOnVolume(const cv::Mat& pile, cv::Mat& results, const cv::Mat& masks) const
{
    const Options& o = options;
    results.create(pile.size(), pile.type());
    const cv::Mat src = asVolume(pile), dst = asVolume(results), mask = asVolume(masks);
    const std::vector<int> size = kernelSize(src.depth());
    const auto call = [&](auto filter, auto... own) {
        filter(src, dst, size, own..., o.border, o.flags, mask, o.footprint, std::vector<int>(), borderValue);
    };
    switch (o.command)
    {
    case Command::percentile: return call(xf::percentileFilterND, o.percentile);
    case Command::rank: return call(xf::rankFilterND, o.rank);
    case Command::min: return call(xf::minFilterND);
    case Command::max: return call(xf::maxFilterND);
    case Command::mean: return call(xf::meanFilterND);
    case Command::median: return call(xf::medianFilterND);
    case Command::outliers:
        return xf::removeOutliersND(src, dst, size, o.threshold, o.outlierKinds, o.border, o.flags, mask, o.footprint);
    default:
        std::vector<double> sigma{o.sigmaZ, o.sigma.height, o.sigma.width};
        for (size_t i = 0; o.sigmaZ < 0 && i < size.size(); i++)
            sigma[i] = 0.15 * size[i] + 0.35; // as in cv::getGaussianKernel
        xf::GaussianBlurND(src, dst, size, sigma, o.border, o.flags | (o.size.empty() ? 0 : xf::NAN_PROPAGATE), mask);
    }
}

void FilterCall::runUnmasked(const cv::Mat& src, cv::Mat& dst) const
{
    const Options& o = options;
    if (o.isSeparable)
    {
        // Not separableMedianFilter, which has no flags for wide integers.
        cv::Mat alongRows;
        xf::medianFilter(src, alongRows, {o.size.width, 1}, o.border, o.flags);
        xf::medianFilter(alongRows, dst, {1, o.size.height}, o.border, o.flags);
    }
    else if (o.bits > 0)
        xf::quantizedMedianFilter(src, dst, o.size, o.bits, o.border, o.flags);
    else
    {
        const bool hasSigma = o.sigma != cv::Size2d();
        const cv::Size size(hasSigma && o.sigma.width == 0 ? 1 : o.size.width,
                            hasSigma && o.sigma.height == 0 ? 1 : o.size.height);
        xf::GaussianBlur(src, dst, size, o.sigma.width, o.sigma.height, o.border, o.flags);
    }
}

void FilterCall::runMaskedInDouble(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const
{
    if (options.flags & (xf::SAMPLES_UNSIGNED | xf::SAMPLES_INT64))
        throw std::runtime_error("--separable, --bits and a Gaussian's --size cannot leave out the holes of unsigned "
                                 "32-bit or 64-bit integers");
    // The medians skip NaN. A Gaussian is divided by that of the mask.
    const bool isGaussian = options.command == Command::gaussian;
    FilterCall call = *this;
    call.options.flags &= isGaussian ? ~xf::METHOD_APPROXIMATE : ~xf::NAN_PROPAGATE;
    cv::Mat values, result;
    src.convertTo(values, CV_64F);
    cv::Mat(src.size(), values.type())
        .reshape(1)
        .setTo(isGaussian ? 0 : NAN)
        .reshape(src.channels())
        .copyTo(values, mask == 0);
    call.runUnmasked(values, result);
    if (isGaussian)
    {
        cv::Mat weights, inside;
        call.runUnmasked(cv::Mat_<double>(mask != 0) / 255, weights);
        if (options.border == cv::BORDER_CONSTANT) // which is never masked
        {
            call.runUnmasked(cv::Mat::ones(mask.size(), CV_64F), inside);
            weights += (1 - inside).mul(cv::Mat_<double>(inside < 1 - 1e-12) / 255);
        }
        cv::merge(std::vector<cv::Mat>(src.channels(), weights), weights);
        result /= weights;
    }
    result.convertTo(dst, src.depth());
}

cv::Mat FilterCall::reach(const cv::Mat& mask, int depth, bool holdsBorder) const
{
    const Options& o = options;
    const double outside = holdsBorder ? 255 : 0;
    cv::Mat footprint = o.footprint, reached = mask.clone();
    if (o.command == Command::bilateral)
        footprint = xf::getDisc(
            std::max(o.size.width > 0 ? o.size.width / 2 : cvRound(1.5 * (o.sigmaSpace > 0 ? o.sigmaSpace : 1)), 1));
    const cv::Mat array = planes > 0 ? asVolume(reached) : reached;
    if (!footprint.empty())
        xf::maxFilterND(array, array, {}, o.border, 0, cv::noArray(), footprint, {}, outside);
    for (int axis = 0; footprint.empty() && axis < array.dims; axis++)
    {
        std::vector<int> size(array.dims, 1);
        size[axis] = kernelSize(depth)[axis + 3 - array.dims];
        xf::maxFilterND(array, array, size, o.border, 0, cv::noArray(), cv::noArray(), {}, outside);
    }
    return reached;
}

} // namespace xfilter_app
