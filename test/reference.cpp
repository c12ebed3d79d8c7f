// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "reference.hpp"

#include <cstring>

namespace opencv_test {
namespace {

Point2d rangeOf(int depth)
{
    switch (depth)
    {
    case CV_8U: return {0, 255};
    case CV_8S: return {-128, 127};
    case CV_16U: return {0, 65535};
    case CV_16S: return {-32768, 32767};
    case CV_32S: return {INT_MIN, INT_MAX};
    default: return {-1000, 1000};
    }
}

Mat randomFootprint(RNG& rng, Size size)
{
    Mat cells(size, CV_8U);
    switch (rng.uniform(0, 4))
    {
    case 0: return xf::getDisc(rng.uniform(0., size.width / 2. + 0.5));
    case 1: return getStructuringElement(rng.uniform(0, 2) ? MORPH_CROSS : MORPH_ELLIPSE, size);
    default: rng.fill(cells, RNG::UNIFORM, 0, rng.uniform(2, 9));
    }
    cells.at<uchar>(rng.uniform(0, size.height), rng.uniform(0, size.width)) = 200;
    return cells;
}

} // namespace

std::ostream& operator<<(std::ostream& stream, const Call& call)
{
    return stream << typeToString(call.src.type()) << ' ' << call.src.size() << (call.src.isSubmatrix() ? " ROI" : "")
                  << " ksize " << call.ksize << " border " << call.border << " flags " << call.flags << " anchor "
                  << call.anchor << (call.mask.empty() ? "" : " mask") << (call.footprint.empty() ? "" : " footprint");
}

Mat randomImage(RNG& rng, Size size, int type, bool withSpecials)
{
    const int depth = CV_MAT_DEPTH(type), channels = CV_MAT_CN(type), kind = rng.uniform(0, 7);
    const Point2d range = rangeOf(depth);
    const double span = range.y - range.x,
                 specials = withSpecials && depth > CV_32S ? std::pow(0.1, rng.uniform(0, 6)) / 2 : 0;
    const double specialValues[] = {NAN, NAN, NAN, NAN, HUGE_VAL, -HUGE_VAL, -0., depth == CV_16F ? 6e4 : 1e30};
    Mat_<double> values(size.height, size.width * channels);
    for (int y = 0; y < values.rows; y++)
        for (int x = 0; x < values.cols; x++)
        {
            const double noise = rng.uniform(0., 1.), ramp = (double(x) / values.cols + double(y) / values.rows) / 2;
            const double shares[] = {noise,
                                     noise,
                                     ramp * 0.9 + noise * 0.1,
                                     std::round(noise),
                                     std::floor(noise * 5) / 5,
                                     0.5 + noise / 512,
                                     1 - noise / 300};
            values(y, x) =
                rng.uniform(0., 1.) < specials ? specialValues[rng.uniform(0, 8)] : range.x + span * shares[kind];
        }
    Mat image;
    values.reshape(channels).convertTo(image, depth);
    return image;
}

Call randomCall(RNG& rng, const Variety& variety)
{
    const auto oneIn = [&](int n) { return rng.uniform(0, n) == 0; };
    const int channelCounts[] = {1, 1, 1, 1, 2, 3, 4, 5};
    const int borders[] = {BORDER_CONSTANT,    BORDER_REPLICATE, BORDER_REFLECT,
                           BORDER_REFLECT_101, BORDER_WRAP,      xf::BORDER_SHRINK};
    const int depth = variety.depth >= 0 ? variety.depth : allDepths[rng.uniform(0, 8)],
              channels = channelCounts[rng.uniform(0, 8)];
    const auto extent = [&](int most) { return rng.uniform(1, (oneIn(5) ? 4 : most) + 1); };
    const Size size(extent(variety.maxSize.width / channels), extent(variety.maxSize.height));
    const auto margin = [&, isRoi = oneIn(3)] { return isRoi ? rng.uniform(0, variety.maxSide) : 0; };
    const Rect roi(Point{margin(), margin()}, size);

    Call call;
    call.src = randomImage(rng, Size(roi.br()) + Size{margin(), margin()}, CV_MAKETYPE(depth, channels))(roi);
    call.ksize = Size{rng.uniform(1, variety.maxSide + 1), rng.uniform(1, variety.maxSide + 1)};
    if (oneIn(4))
        call.ksize.width = call.ksize.height |= 1;
    call.border = borders[rng.uniform(0, 6)];
    call.border |= oneIn(4) ? BORDER_ISOLATED : 0;
    if (variety.hasFootprints && oneIn(3))
    {
        call.footprint = randomFootprint(rng, call.ksize);
        call.ksize = call.footprint.size();
    }
    if (!variety.hasOptions)
        return call;
    if (oneIn(3))
    {
        Mat dice(size, CV_8U);
        rng.fill(dice, RNG::UNIFORM, 0, 256);
        call.mask = dice >= (oneIn(2) ? 1 : rng.uniform(0, 256));
    }
    call.flags = oneIn(4) ? xf::NAN_PROPAGATE : 0;
    call.flags |= oneIn(4) ? xf::KEEP_MISSING : 0;
    if (oneIn(3))
        call.anchor = Point{rng.uniform(0, call.ksize.width), rng.uniform(0, call.ksize.height)};
    call.borderValue = Scalar(rng.uniform(0, 100), 7, 100, 31);
    return call;
}

Mat reference(const Call& call, const std::function<double(std::vector<Sample>&)>& reduce)
{
    const int channels = call.src.channels(), border = call.border & ~BORDER_ISOLATED;
    Mat parent = call.src;
    Size whole;
    Point origin;
    if ((call.border & BORDER_ISOLATED) == 0 && call.mask.empty())
    {
        parent.locateROI(whole, origin);
        parent.adjustROI(origin.y, whole.height, origin.x, whole.width);
    }
    const Mat samples = toDouble(parent);
    const Point anchor = call.anchor.x < 0 ? Point(call.ksize.width / 2, call.ksize.height / 2) : call.anchor;
    const auto axis = [&](int first, int count, int extent) {
        std::vector<int> places(count);
        for (int i = 0; i < count; i++)
            places[i] = borderInterpolate(first + i, extent, border == xf::BORDER_SHRINK ? BORDER_CONSTANT : border);
        return places;
    };
    const std::vector<int> xs = axis(origin.x - anchor.x, call.src.cols + call.ksize.width, parent.cols);
    const std::vector<int> ys = axis(origin.y - anchor.y, call.src.rows + call.ksize.height, parent.rows);

    std::vector<Sample> window;
    const auto filterSample = [&](int x, int y, int c) {
        const double own = samples.ptr<double>(origin.y + y)[(origin.x + x) * channels + c];
        if ((call.flags & xf::KEEP_MISSING) && (std::isnan(own) || (!call.mask.empty() && !call.mask.at<uchar>(y, x))))
            return own;
        window.clear();
        for (int v = 0; v < call.ksize.height; v++)
            for (int u = 0; u < call.ksize.width; u++)
            {
                const int sx = xs[x + u], sy = ys[y + v];
                const bool isOutside = sx < 0 || sy < 0;
                if ((!call.footprint.empty() && !call.footprint.at<uchar>(v, u)) ||
                    (isOutside ? border == xf::BORDER_SHRINK : !call.mask.empty() && !call.mask.at<uchar>(sy, sx)))
                    continue;
                const double value =
                    isOutside ? call.borderValue[channels > 4 ? 0 : c] : samples.ptr<double>(sy)[sx * channels + c];
                if (!std::isnan(value))
                    window.push_back({value, Point(u, v) - anchor});
                else if (call.flags & xf::NAN_PROPAGATE)
                    return value;
            }
        return !window.empty() ? reduce(window) : call.isInteger() ? own : NAN;
    };
    Mat result(call.src.size(), CV_64FC(channels));
    for (int y = 0; y < result.rows; y++)
        for (int i = 0; i < result.cols * channels; i++)
            result.ptr<double>(y)[i] = filterSample(i / channels, y, i % channels);
    return result;
}

Mat referenceRank(const Call& call, const std::function<int(int)>& rankOf)
{
    return reference(call, [&](std::vector<Sample>& window) {
        const auto nth = window.begin() + rankOf(int(window.size()));
        std::nth_element(window.begin(), nth, window.end(),
                         [](const Sample& a, const Sample& b) { return a.value < b.value; });
        return nth->value;
    });
}

Mat referenceMedian(const Call& call)
{
    Mat upper = referenceRank(call, [&](int n) { return call.flags & xf::MEDIAN_LOWER ? (n - 1) / 2 : n / 2; });
    if ((call.flags & xf::MEDIAN_MEAN) == 0)
        return upper;
    const Mat lower = referenceRank(call, [](int n) { return (n - 1) / 2; });
    for (size_t i = 0; i < upper.total() * upper.channels(); i++)
    {
        const double mean = (upper.ptr<double>()[i] + lower.ptr<double>()[i]) / 2;
        upper.ptr<double>()[i] = call.isInteger() ? std::floor(mean) : mean;
    }
    upper.convertTo(upper, call.src.depth());
    return upper;
}

Mat referenceMean(const Call& call, bool rounds, bool normalizes)
{
    return reference(call, [&](std::vector<Sample>& window) {
        long double sum = 0;
        for (const Sample& sample : window)
            sum += sample.value;
        const long double result = normalizes ? sum / window.size() : sum;
        return double(rounds ? std::nearbyint(result) : result);
    });
}

double toleranceFor(int depth)
{
    return depth == CV_16F ? 5e-4 : depth == CV_32F ? 6.1e-8 : depth == CV_64F ? 1e-14 : 0;
}

testing::AssertionResult isMean(const Call& call, const Mat& actual)
{
    return matches(referenceMean(call, call.isInteger()), actual, toleranceFor(call.src.depth()),
                   call.isInteger() ? Mat() : referenceMagnitude(call))
           << ' ' << call;
}

Mat referenceMagnitude(const Call& call)
{
    return reference(call, [](std::vector<Sample>& window) {
        double largest = 0;
        for (const Sample& sample : window)
            largest = std::isfinite(sample.value) ? std::max(largest, std::abs(sample.value)) : largest;
        return largest;
    });
}

Mat toDouble(const Mat& image)
{
    Mat wide;
    image.convertTo(wide, CV_64F);
    // On NEON, OpenCV 4.6 takes 32-bit integers through float.
    for (int y = 0; image.depth() == CV_32S && y < image.rows; y++)
        std::copy_n(image.ptr<int>(y), image.cols * image.channels(), wide.ptr<double>(y));
    return wide;
}

testing::AssertionResult matches(const Mat& expected, const Mat& actual, double tolerance, const Mat& scale)
{
    if (expected.size() != actual.size() || expected.channels() != actual.channels())
        return testing::AssertionFailure()
               << "the size is " << actual.size() << " with " << actual.channels() << " channels";
    const Mat wanted = toDouble(expected), got = toDouble(actual);
    for (int y = 0; y < got.rows; y++)
        for (int i = 0; i < got.cols * got.channels(); i++)
        {
            const double a = wanted.ptr<double>(y)[i], b = got.ptr<double>(y)[i];
            if (!(a == b || (std::isnan(a) && std::isnan(b)) ||
                  std::abs(a - b) <= tolerance * (scale.empty() ? 1 : scale.ptr<double>(y)[i])))
                return testing::AssertionFailure() << format("(%d, %d) channel %d is %.17g, not %.17g",
                                                             i / got.channels(), y, i % got.channels(), b, a);
        }
    return testing::AssertionSuccess();
}

Mat withAnyThreads(const std::function<void(Mat&)>& filter)
{
    const int before = getNumThreads();
    Mat one, several;
    setNumThreads(1);
    filter(one);
    setNumThreads(3);
    filter(several);
    setNumThreads(before);
    EXPECT_EQ(0, std::memcmp(one.data, several.data, one.total() * one.elemSize()))
        << "the result depends on the number of threads";
    return one;
}

} // namespace opencv_test
