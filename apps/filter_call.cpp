// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "filter_call.hpp"

#include <opencv2/imgproc.hpp>
#include <opencv2/xfilter.hpp>

namespace xfilter_app {

namespace xf = cv::xfilter;

namespace {

int bilateralRadius(const Options& o)
{
    const double radius = o.size.width > 0 ? o.size.width >> 1 : 1.5 * (o.sigmaSpace > 0 ? o.sigmaSpace : 1);
    return cvRound(std::clamp(radius, 1., 1e8));
}

} // namespace

bool FilterCall::lacksMask() const
{
    return options.isSeparable || options.bits > 0 || (options.command == Command::gaussian && !options.size.empty());
}

void FilterCall::run(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const
{
    if (lacksMask() && planes == 0)
        return mask.empty() ? runUnmasked(src, dst) : runMaskedInDouble(src, dst, mask);
    dst.create(src.size(), src.type());
    if (options.command == Command::majority && isColour && src.depth() == CV_8U && src.channels() <= 4)
        return runMajorityOfColours(src, dst, mask);
    const auto partOf = [&](const cv::Mat& all) {
        return rows == cv::Range::all() || all.empty() ? asVolume(all) : all.rowRange(rows);
    };
    cv::Mat results = partOf(dst);
    runInto(partOf(src), results, partOf(mask), options.flags | (rows == cv::Range::all() ? 0 : xf::ROI_READS_PARENT));
}

xf::FilterWindow FilterCall::window(int depth) const
{
    xf::FilterWindow made = xf::FilterWindow::box(kernelSize(depth));
    if (planes == 0 && !made.size.empty())
        made.size.erase(made.size.begin());
    made.footprint = options.footprint;
    made.borderTypes = {options.border};
    made.borderValue = borderValue;
    made.minCount = options.minCount;
    return made;
}

void FilterCall::runInto(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask, int flags) const
{
    const Options& o = options;
    const auto ofImage = [&](auto filter, auto... own) {
        filter(src, dst, o.size, own..., o.border, flags, mask, o.footprint, cv::Point(-1, -1), borderValue);
    };
    if (planes == 0 && o.minCount == 1) // only these take a --method
        switch (o.command)
        {
        case Command::median: return ofImage(xf::medianFilter);
        case Command::percentile: return ofImage(xf::percentileFilter, o.percentile);
        case Command::rank: return ofImage(xf::rankFilter, o.rank);
        case Command::min: return ofImage(xf::minFilter);
        case Command::max: return ofImage(xf::maxFilter);
        case Command::mean: return ofImage(xf::meanFilter);
        default: break;
        }
    const xf::FilterWindow cells = window(src.depth());
    const auto statistic = [&](int kind) { xf::statisticFilter(src, dst, kind, cells, -1, flags, mask); };
    const auto morphology = [&](int op) { xf::morphologyFilter(src, dst, op, cells, 1, -1, flags, mask); };
    switch (o.command)
    {
    case Command::percentile:
        return xf::orderFilter(src, dst, o.percentile, cells, xf::ORDER_PERCENTILE, -1, flags, mask);
    case Command::rank: return xf::orderFilter(src, dst, o.rank, cells, xf::ORDER_RANK, -1, flags, mask);
    case Command::min: return statistic(xf::STAT_MIN);
    case Command::max: return statistic(xf::STAT_MAX);
    case Command::mean: return statistic(xf::STAT_MEAN);
    case Command::majority: return statistic(xf::STAT_MAJORITY);
    case Command::deviation:
        return xf::meanStdDevFilter(src, cv::noArray(), dst, cells, o.ddof, src.depth(), flags, mask);
    case Command::mad: return xf::madFilter(src, dst, cells, 1, src.depth(), flags, mask);
    case Command::hampel: return xf::hampelFilter(src, dst, cells, o.nSigmas, flags, mask);
    case Command::open: return morphology(cv::MORPH_OPEN);
    case Command::close: return morphology(cv::MORPH_CLOSE);
    case Command::topHat: return morphology(cv::MORPH_TOPHAT);
    case Command::blackHat: return morphology(cv::MORPH_BLACKHAT);
    case Command::outliers:
        if (planes == 0)
            return xf::removeOutliers(src, dst, o.size, o.threshold, o.outlierKinds, o.border, flags, mask,
                                      o.footprint);
        return xf::removeOutliersND(src, dst, cells.size, o.threshold, o.outlierKinds, o.border, flags, mask,
                                    o.footprint);
    case Command::gaussian:
    {
        // A kernel that rounds to one tap leaves its axis alone.
        if (planes == 0)
            return xf::gaussianFilter(src, dst, std::max(o.sigma.width, 1e-3), std::max(o.sigma.height, 1e-3), o.border,
                                      flags, mask);
        std::vector<double> sigma{o.sigmaZ, o.sigma.height, o.sigma.width};
        for (size_t i = 0; o.sigmaZ < 0 && i < sigma.size(); i++)
            sigma[i] = 0.15 * cells.size[i] + 0.35; // as in cv::getGaussianKernel
        return xf::GaussianBlurND(src, dst, cells.size, sigma, o.border,
                                  flags | (o.size.empty() ? 0 : xf::NAN_PROPAGATE), mask);
    }
    case Command::bilateral:
        return xf::bilateralFilter(src, dst, o.size.width, o.sigmaColor, o.sigmaSpace, o.border, flags, mask);
    default: return statistic(xf::STAT_MEDIAN);
    }
}

//! A majority in each channel would make colours that are no label.
void FilterCall::runMajorityOfColours(const cv::Mat& src, const cv::Mat& dst, const cv::Mat& mask) const
{
    cv::Mat labels = cv::Mat::zeros(src.size(), CV_32S), bytes(src.size(), CV_8UC4, labels.data);
    std::vector<int> pairs;
    int outside = 0;
    for (int channel = 0; channel < src.channels(); channel++)
    {
        pairs.insert(pairs.end(), 2, channel);
        reinterpret_cast<uchar*>(&outside)[channel] = cv::saturate_cast<uchar>(borderValue[0]);
    }
    cv::mixChannels(src, bytes, pairs);
    FilterCall call = *this;
    call.borderValue = outside;
    call.run(labels, labels, mask);
    cv::mixChannels(bytes, dst, pairs);
}

cv::Mat FilterCall::asVolume(const cv::Mat& pile) const
{
    return pile.empty() || planes == 0 ? pile
                                       : pile.reshape(0, std::vector<int>{planes, pile.rows / planes, pile.cols});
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
    const int side =
        options.footprint.empty() ? std::max(kernelSize(depth)[0], kernelSize(CV_32F)[0]) : options.footprint.size[0];
    return options.isMorphology() ? side / 2 * 4 + 1 : side;
}

cv::Size FilterCall::halo() const
{
    const Options& o = options;
    if (o.command == Command::bilateral)
        return cv::Size(1, 1) * bilateralRadius(o);
    const std::vector<int> sides = kernelSize(CV_32F);
    const cv::Size size = sides.empty() ? o.footprint.size() : cv::Size(sides[2], sides[1]);
    return size / 2 * (o.isMorphology() ? 2 : 1);
}

cv::Mat FilterCall::hasEnough(const cv::Mat& mask) const
{
    cv::Mat counts(mask.size(), CV_32S);
    xf::statisticFilter(asVolume(mask), asVolume(counts), xf::STAT_COUNT, window(CV_8U), -1, 0, asVolume(mask));
    return counts >= options.minCount;
}

void FilterCall::runUnmasked(const cv::Mat& src, cv::Mat& dst) const
{
    const Options& o = options;
    dst.create(src.size(), src.type());
    const cv::Mat results = dst.rowRange(rows); // the windows of a part read its parent
    if (o.isSeparable)
    {
        // Not separableMedianFilter, which has no flags for wide integers.
        cv::Mat alongRows;
        xf::medianFilter(src, alongRows, {o.size.width, 1}, o.border, o.flags);
        xf::medianFilter(alongRows.rowRange(rows), results, {1, o.size.height}, o.border, o.flags);
    }
    else if (o.bits > 0)
        xf::quantizedMedianFilter(src, dst, o.size, o.bits, o.border, o.flags);
    else
    {
        const bool hasSigma = o.sigma != cv::Size2d();
        const cv::Size size(hasSigma && o.sigma.width == 0 ? 1 : o.size.width,
                            hasSigma && o.sigma.height == 0 ? 1 : o.size.height);
        xf::GaussianBlur(src.rowRange(rows), results, size, o.sigma.width, o.sigma.height, o.border, o.flags);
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
        footprint = xf::getDisc(bilateralRadius(o));
    const cv::Mat array = asVolume(reached);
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
