// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TEST_REFERENCE_ND_HPP
#define OPENCV_XFILTER_TEST_REFERENCE_ND_HPP

// Brute-force filters of any number of dimensions, and random calls to compare on.

#include "planned.hpp"
#include "reference.hpp"

namespace opencv_test {

using Shape = std::vector<int>;

struct ArrayCall
{
    Mat src, mask, footprint;
    Shape ksize, anchor;
    int border = BORDER_REPLICATE, flags = 0;
    Scalar value;
    // Only the functions that take a FilterWindow have these.
    Shape borders = {};
    int minCount = 1, ddepth = -1;
    bool isZeroIfEmpty = false;

    int borderOf(int axis) const { return borders.empty() ? border : borders[axis]; }
    int outputDepth() const { return ddepth < 0 ? src.depth() : ddepth; }
    xf::FilterWindow window() const
    {
        xf::FilterWindow all = xf::FilterWindow::box(ksize);
        all.anchor = anchor, all.footprint = footprint, all.borderValue = value, all.minCount = minCount;
        all.borderTypes = borders.empty() ? Shape{border} : borders;
        return all;
    }
};

inline std::ostream& operator<<(std::ostream& stream, const ArrayCall& c)
{
    return stream << typeToString(c.src.type()) << ' ' << c.src.size << " ksize " << Mat(c.ksize).t() << " border "
                  << c.border << testing::PrintToString(c.borders) << " minCount " << c.minCount << " ddepth "
                  << c.ddepth << " flags " << c.flags << (c.anchor.empty() ? "" : " anchor")
                  << (c.mask.empty() ? "" : " mask") << (c.footprint.empty() ? "" : " footprint");
}

inline int product(const Shape& shape) { return std::accumulate(shape.begin(), shape.end(), 1, std::multiplies<>()); }

inline Mat flattened(const Mat& array) { return Mat(1, int(array.total()), array.type(), array.clone().data).clone(); }

//! Steps to the next place, the last axis fastest. Returns false after the last.
inline bool stepOn(Shape& place, const int* extents)
{
    for (int axis = int(place.size()) - 1; axis >= 0; place[axis--] = 0)
        if (++place[axis] < extents[axis])
            return true;
    return false;
}

struct Weighted
{
    double value, weight;
    size_t cell; //!< in the window's box
};
using Reduce = std::function<double(std::vector<Weighted>&)>;

//! One row of results. `kernels` may give each axis its weights.
inline Mat referenceND(const ArrayCall& c, const Reduce& reduce, const std::vector<Mat>& kernels = {})
{
    const int dims = c.src.dims, channels = c.src.channels();
    const Mat samples = toDouble(flattened(c.src)), mask = c.mask.empty() ? Mat() : flattened(c.mask);
    Mat results(samples.size(), samples.type());
    Shape place(dims);
    std::vector<Weighted> window;
    for (int own = 0; own == 0 || stepOn(place, c.src.size.p); own++)
    {
        // Each cell's pixel, or what lies beyond the border.
        constexpr int constant = -1, nothing = -2;
        std::vector<std::pair<int, double>> cells{{0, 1}};
        for (int axis = 0; axis < dims; axis++)
            for (const auto& [outer, weight] : std::exchange(cells, {}))
                for (int i = 0; i < c.ksize[axis]; i++)
                {
                    const int at = borderInterpolate(
                        place[axis] + i - (c.anchor.empty() ? c.ksize[axis] / 2 : c.anchor[axis]), c.src.size[axis],
                        c.borderOf(axis) == xf::BORDER_SHRINK ? BORDER_CONSTANT : c.borderOf(axis));
                    const int beyond = at >= 0 ? 0 : c.borderOf(axis) == xf::BORDER_SHRINK ? nothing : constant;
                    cells.emplace_back(outer < 0 || at < 0 ? std::min(outer, beyond) : outer * c.src.size[axis] + at,
                                       weight * (kernels.empty() ? 1 : kernels[axis].at<double>(i)));
                }
        for (int channel = 0; channel < channels; channel++)
        {
            window.clear();
            bool hasNan = false;
            for (size_t i = 0; i < cells.size(); i++)
            {
                const int at = cells[i].first;
                if ((c.footprint.data && !c.footprint.data[i]) ||
                    (at < 0 ? at == nothing : mask.data && !mask.data[at]))
                    continue;
                const double value =
                    at < 0 ? c.value[channels > 4 ? 0 : channel] : samples.ptr<double>()[at * channels + channel];
                hasNan |= std::isnan(value);
                if (!std::isnan(value))
                    window.push_back({value, cells[i].second, i});
            }
            const double centre = samples.ptr<double>()[own * channels + channel];
            const bool stays = (c.flags & xf::KEEP_MISSING) && (std::isnan(centre) || (mask.data && !mask.data[own]));
            const bool isEmpty = (hasNan && c.flags & xf::NAN_PROPAGATE) || int(window.size()) < c.minCount;
            const double ofEmpty = c.outputDepth() > CV_32S ? NAN : c.isZeroIfEmpty ? 0 : centre;
            results.ptr<double>()[own * channels + channel] = stays ? centre : isEmpty ? ofEmpty : reduce(window);
        }
    }
    return results;
}

inline double nth(std::vector<Weighted>& window, size_t rank)
{
    std::nth_element(window.begin(), window.begin() + ptrdiff_t(rank), window.end(),
                     [](Weighted a, Weighted b) { return a.value < b.value; });
    return window[rank].value;
}

inline Mat medianND(const ArrayCall& c)
{
    Mat medians = referenceND(c, [&](std::vector<Weighted>& window) {
        const double upper = nth(window, window.size() / 2), lower = nth(window, (window.size() - 1) / 2);
        const double mean = c.src.depth() <= CV_32S ? std::floor((upper + lower) / 2) : (upper + lower) / 2;
        return c.flags & xf::MEDIAN_MEAN ? mean : c.flags & xf::MEDIAN_LOWER ? lower : upper;
    });
    if (c.src.depth() > CV_32S)
        medians.convertTo(medians, c.src.depth());
    return medians;
}

inline double weightedMean(std::vector<Weighted>& window)
{
    long double sum = 0, total = 0;
    for (const Weighted& sample : window)
        sum += static_cast<long double>(sample.value) * sample.weight, total += sample.weight;
    return double(sum / total);
}

inline Mat magnitudeND(const ArrayCall& c)
{
    return referenceND(c, [](std::vector<Weighted>& window) {
        double largest = 0;
        for (const Weighted& sample : window)
            largest = std::isfinite(sample.value) ? std::max(largest, std::abs(sample.value)) : largest;
        return largest;
    });
}

inline Mat randomArray(RNG& rng, const Shape& shape, int type, bool withSpecials = true)
{
    return randomImage(rng, {shape.back(), product(shape) / shape.back()}, type, withSpecials).reshape(0, shape);
}

inline Mat randomFlags(RNG& rng, const Shape& shape, double shareOfZeros)
{
    Mat flags(shape, CV_8U);
    std::generate_n(flags.data, flags.total(), [&] { return uchar(rng.uniform(0., 1.) >= shareOfZeros); });
    return flags;
}

//! A sub-array that has no parent to read, as the references take it. Its rows keep their gaps.
inline Mat withoutParent(Mat part)
{
    part.flags &= ~Mat::SUBMATRIX_FLAG;
    return part;
}

inline ArrayCall randomArrayCall(RNG& rng, int maxSide)
{
    const auto oneIn = [&](int n) { return rng.uniform(0, n) == 0; };
    const int dims = oneIn(3) ? rng.uniform(2, 6) : 3, channels = oneIn(4) ? rng.uniform(2, 6) : 1;
    const int longAxis = oneIn(2) ? dims - 1 : rng.uniform(0, dims), margin = int(oneIn(4));
    ArrayCall c;
    Shape shape, parent;
    std::vector<Range> ranges;
    for (int axis = 0; axis < dims; axis++)
    {
        shape.push_back(oneIn(8) ? 1 : rng.uniform(1, axis == longAxis ? 80 / channels : dims > 3 ? 5 : 11));
        parent.push_back(shape.back() + 2 * margin);
        ranges.emplace_back(margin, margin + shape.back());
        c.ksize.push_back(oneIn(4) ? 1 : rng.uniform(1, dims > 3 ? 4 : maxSide + 1));
    }
    if (dims == 3 && oneIn(4))
        c.ksize.assign(3, oneIn(2) ? 3 : 5);
    c.src = withoutParent(randomArray(rng, parent, CV_MAKETYPE(allDepths[rng.uniform(0, 8)], channels))(ranges));
    const int borders[] = {BORDER_CONSTANT,    BORDER_REPLICATE, BORDER_REFLECT,
                           BORDER_REFLECT_101, BORDER_WRAP,      xf::BORDER_SHRINK};
    c.border = borders[rng.uniform(0, 6)];
    if (oneIn(4))
        c.mask = randomFlags(rng, parent, oneIn(2) ? 0.01 : rng.uniform(0., 1.))(ranges);
    if (dims == 3 && oneIn(8))
    {
        c.footprint = xf::getBall(rng.uniform(1., 3.5));
        c.ksize.assign(3, c.footprint.size[0]);
    }
    else if (oneIn(5))
    {
        c.footprint = randomFlags(rng, c.ksize, 0.4);
        c.footprint.data[rng.uniform(0, product(c.ksize))] = 9;
    }
    for (int axis = oneIn(3) ? 0 : dims; axis < dims; axis++)
        c.anchor.push_back(rng.uniform(0, c.ksize[axis]));
    c.flags = oneIn(5) ? xf::NAN_PROPAGATE : 0;
    c.flags |= oneIn(5) ? xf::KEEP_MISSING : 0;
    c.value = Scalar(rng.uniform(0, 100), 7, 100, 31);
    return c;
}

//! One to five axes of about so many samples in all, of which the window spans some.
inline ArrayCall callOfAnyShape(RNG& rng, double samples, double cells)
{
    const auto oneIn = [&](int n) { return rng.uniform(0, n) == 0; };
    const int dims = rng.uniform(2, 6), channels = oneIn(5) ? 3 : 1, margin = int(oneIn(4));
    Shape parent;
    std::vector<Range> ranges;
    ArrayCall c;
    samples /= channels;
    for (int left = dims; left > 0; left--)
    {
        const double even = std::pow(samples, 1. / left),
                     side = std::pow(cells, std::min(rng.uniform(0., 2.) / left, 1.));
        const int extent = std::max(int(left == 1  ? samples
                                        : oneIn(4) ? rng.uniform(1, 5)
                                                   : even * rng.uniform(0.4, 2.)),
                                    1);
        const ptrdiff_t place = rng.uniform(0, int(parent.size()) + 1);
        parent.insert(parent.begin() + place, extent + 2 * margin);
        ranges.insert(ranges.begin() + place, Range(margin, margin + extent));
        cells /= *c.ksize.insert(c.ksize.begin() + place, oneIn(4) ? 1 : std::max(cvRound(side), 1));
        samples /= extent;
    }
    c.src =
        withoutParent(randomArray(rng, parent, CV_MAKETYPE(allDepths[rng.uniform(0, 8)], channels), oneIn(3))(ranges));
    c.border = oneIn(6) ? int(xf::BORDER_SHRINK) : rng.uniform(0, 5);
    c.mask = oneIn(6) ? randomFlags(rng, parent, 0.3)(ranges) : Mat();
    if (oneIn(3))
    {
        c.footprint = randomFlags(rng, c.ksize, 0.4);
        c.footprint.data[rng.uniform(0, product(c.ksize))] = 1;
    }
    for (int axis = oneIn(3) ? 0 : dims; axis < dims; axis++)
        c.anchor.push_back(rng.uniform(0, c.ksize[axis]));
    c.value = oneIn(2) ? Scalar::all(7) : Scalar(1, 2, 3);
    return c;
}

inline testing::AssertionResult isMedianND(const ArrayCall& c)
{
    const Mat actual = withAnyThreads([&](Mat& dst) {
        planned::medianFilterND(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor, c.value);
    });
    return matches(medianND(c), flattened(actual)) << ' ' << c;
}

inline testing::AssertionResult isMeanND(const ArrayCall& c)
{
    const Mat actual = withAnyThreads([&](Mat& dst) {
        planned::meanFilterND(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor, c.value);
    });
    const bool rounds = c.src.depth() <= CV_32S;
    const Mat expected = referenceND(c, [&](std::vector<Weighted>& window) {
        return rounds ? std::nearbyint(weightedMean(window)) : weightedMean(window);
    });
    return matches(expected, flattened(actual), toleranceFor(c.src.depth()), rounds ? Mat() : magnitudeND(c))
           << ' ' << c;
}

inline testing::AssertionResult isPercentileND(const ArrayCall& c, int percentile)
{
    Mat actual;
    planned::percentileFilterND(c.src, actual, c.ksize, percentile, c.border, c.flags, c.mask, c.footprint, c.anchor,
                                c.value);
    const Mat expected = referenceND(c, [&](std::vector<Weighted>& window) {
        return nth(window, std::min(window.size() * percentile / 100, window.size() - 1));
    });
    return matches(expected, flattened(actual)) << ' ' << c << " percentile " << percentile;
}

//! It cuts the kernels at the call's ksize, made odd.
inline testing::AssertionResult isGaussianND(ArrayCall c, double sigmasPerSide)
{
    c.footprint.release();
    c.anchor.clear();
    std::vector<double> sigma;
    std::vector<Mat> kernels;
    for (int& side : c.ksize)
    {
        side |= 1;
        sigma.push_back((side - 1) / sigmasPerSide);
        kernels.push_back(getGaussianKernel(side, sigma.back()));
    }
    const Mat actual = withAnyThreads(
        [&](Mat& dst) { planned::GaussianBlurND(c.src, dst, c.ksize, sigma, c.border, c.flags, c.mask, c.value); });
    const int depth = c.src.depth();
    const double tolerance = depth <= CV_32S ? 1.01 : depth == CV_32F ? 1e-5 : depth == CV_64F ? 1e-12 : 1e-3;
    return matches(referenceND(c, weightedMean, kernels), flattened(actual), tolerance,
                   depth <= CV_32S ? Mat() : magnitudeND(c))
           << ' ' << c;
}

} // namespace opencv_test

#endif
