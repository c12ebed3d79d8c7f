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
    if (lacksMask())
        return mask.empty() ? runUnmasked(src, dst) : runMaskedInDouble(src, dst, mask);
    switch (o.command)
    {
    case Command::percentile: return call(xf::percentileFilter, o.percentile);
    case Command::rank: return call(xf::rankFilter, o.rank);
    case Command::min: return call(xf::minFilter);
    case Command::max: return call(xf::maxFilter);
    case Command::mean: return call(xf::meanFilter);
    case Command::gaussian:
        // A kernel that rounds to one tap leaves its axis alone.
        return xf::gaussianFilter(src, dst, std::max(o.sigma.width, 1e-3), std::max(o.sigma.height, 1e-3), o.border,
                                  o.flags, mask);
    case Command::bilateral:
        return xf::bilateralFilter(src, dst, o.size.width, o.sigmaColor, o.sigmaSpace, o.border, o.flags, mask);
    default: return call(xf::medianFilter);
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

cv::Mat FilterCall::reach(const cv::Mat& mask, int depth) const
{
    const Options& o = options;
    const auto spread = [&](const cv::Mat& from, cv::Size size, const cv::Mat& footprint = cv::Mat()) {
        cv::Mat reached;
        xf::maxFilter(from, reached, size, o.border, 0, cv::noArray(), footprint, {-1, -1}, 255);
        return reached;
    };
    if (o.command == Command::bilateral)
    {
        const int radius = o.size.width > 0 ? o.size.width / 2 : cvRound(1.5 * (o.sigmaSpace > 0 ? o.sigmaSpace : 1));
        return spread(mask, {}, xf::getDisc(std::max(radius, 1)));
    }
    if (o.command != Command::gaussian)
        return spread(mask, o.size, o.footprint);
    const auto side = [&](int given, double sigma) {
        return sigma == 0 && o.sigma != cv::Size2d() ? 1
               : given > 0                           ? given
                                                     : cvRound(sigma * (depth == CV_8U ? 6 : 8) + 1) | 1;
    };
    return spread(spread(mask, {side(o.size.width, o.sigma.width), 1}), {1, side(o.size.height, o.sigma.height)});
}

} // namespace xfilter_app
