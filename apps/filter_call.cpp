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

void FilterCall::run(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const
{
    if (options.isSeparable || options.bits > 0)
        return mask.empty() ? runApproximateMedian(src, dst) : runApproximateMedianAround(src, dst, mask);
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
    case Command::hampel:
        return xf::hampelFilter(src, dst, cells, o.nSigmas, flags, mask, cv::noArray(), o.minThreshold);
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
        std::vector<double> sigma{o.sigmaZ, o.sigma.height, o.sigma.width};
        if (o.sigma == cv::Size2d() && o.sigmaZ <= 0)
            sigma.assign(3, -1); // it follows from the size
        sigma.erase(sigma.begin(), sigma.end() - ptrdiff_t(cells.size.size()));
        return xf::GaussianBlurND(src, dst, o.size.empty() ? std::vector<int>() : cells.size, sigma, o.border, flags,
                                  mask);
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

void FilterCall::runApproximateMedian(const cv::Mat& src, cv::Mat& dst) const
{
    const Options& o = options;
    dst.create(src.size(), src.type());
    if (o.isSeparable) // the windows of a part read its parent
        xf::separableMedianFilter(src.rowRange(rows), dst.rowRange(rows), o.size, o.border, o.flags);
    else
        xf::quantizedMedianFilter(src, dst, o.size, o.bits, o.border, o.flags);
}

//! They take no mask, but skip NaN.
void FilterCall::runApproximateMedianAround(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const
{
    if (options.flags & (xf::SAMPLES_UNSIGNED | xf::SAMPLES_INT64))
        throw std::runtime_error(
            "--separable and --bits cannot leave out the holes of unsigned 32-bit or 64-bit integers");
    FilterCall call = *this;
    call.options.flags &= ~xf::NAN_PROPAGATE;
    cv::Mat values, result;
    src.convertTo(values, CV_64F);
    const cv::Mat nans(src.rows, src.cols * src.channels(), CV_64F, cv::Scalar(NAN));
    nans.reshape(src.channels()).copyTo(values, mask == 0);
    call.runApproximateMedian(values, result);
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
