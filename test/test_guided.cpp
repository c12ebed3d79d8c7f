// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The three filters with a guide, against their definitions in double.

#include "reference.hpp"

namespace opencv_test {
namespace {

constexpr int commonDepths[] = {CV_8U, CV_16U, CV_16S, CV_32F};

double rangeOf(int depth) { return depth == CV_8U ? 255 : depth == CV_32F ? 1 : 30000; }

//! Patches of a few colours, with grain.
Mat picture(RNG& rng, Size size, int type)
{
    Mat patches(size.height / 7 + 1, size.width / 7 + 1, CV_32FC(CV_MAT_CN(type))), grain(size, patches.type()), image;
    rng.fill(patches, RNG::UNIFORM, 0, 0.85);
    rng.fill(grain, RNG::UNIFORM, 0, 0.15);
    cv::resize(patches, patches, size, 0, 0, INTER_NEAREST);
    Mat(patches + grain).convertTo(image, CV_MAT_DEPTH(type), rangeOf(CV_MAT_DEPTH(type)));
    return image;
}

struct Pair
{
    Pair(RNG& rng, int index, Size most = {70, 24})
    {
        const Size size{rng.uniform(1, most.width), rng.uniform(1, most.height)};
        guide = picture(rng, size, CV_MAKETYPE(commonDepths[index % 4], index / 16 % 2 * 2 + 1));
        src = picture(rng, size, CV_MAKETYPE(commonDepths[index / 4 % 4], rng.uniform(1, 5)));
    }

    Mat guide, src;
};

std::ostream& operator<<(std::ostream& stream, const Pair& pair)
{
    return stream << "guide " << typeToString(pair.guide.type()) << ", source " << typeToString(pair.src.type()) << ' '
                  << pair.src.size();
}

//! A pixel of an image of doubles, as a column.
Mat_<double> pixelOf(const Mat& image, Point place, int border)
{
    const int x = borderInterpolate(place.x, image.cols, border), y = borderInterpolate(place.y, image.rows, border);
    return {image.channels(), 1, const_cast<double*>(image.ptr<double>(y, x))};
}

void forEachCell(Point centre, int radius, const std::function<void(Point)>& visit)
{
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++)
            visit(centre + Point(x, y));
}

Mat referenceGuided(const Mat& guideImage, const Mat& srcImage, int radius, double eps)
{
    const Mat guide = toDouble(guideImage), src = toDouble(srcImage);
    const int channels = guide.channels(), sources = src.channels();
    const double cells = std::pow(2 * radius + 1, 2);
    Mat results(src.size(), src.type(), Scalar::all(0));
    for (int y = -radius; y < src.rows + radius; y++)
        for (int x = -radius; x < src.cols + radius; x++)
        {
            // Distances from the window's own centre keep their digits.
            const Mat_<double> origin = pixelOf(guide, {x, y}, BORDER_REFLECT);
            const auto guideAt = [&](Point place) {
                Vec3d colour;
                const Mat_<double> own = pixelOf(guide, place, BORDER_REFLECT);
                for (int c = 0; c < channels; c++)
                    colour[c] = own(c) - origin(c);
                return colour;
            };
            const auto sourceAt = [&](Point place) {
                Vec4d samples;
                std::copy_n(pixelOf(src, place, BORDER_REFLECT)[0], sources, samples.val);
                return samples;
            };
            Vec3d meanGuide;
            Vec4d meanSource;
            forEachCell({x, y}, radius, [&](Point place) {
                meanGuide += guideAt(place) / cells;
                meanSource += sourceAt(place) / cells;
            });
            Matx33d covariances = Matx33d::eye() * eps;
            Matx34d shared;
            forEachCell({x, y}, radius, [&](Point place) {
                const Vec3d apart = guideAt(place) - meanGuide;
                covariances += apart * apart.t() * (1 / cells);
                shared += apart * (sourceAt(place) - meanSource).t() * (1 / cells);
            });
            const Matx34d slopes = covariances.inv() * shared;
            forEachCell({x, y}, radius, [&](Point place) {
                const Vec4d fitted = slopes.t() * (guideAt(place) - meanGuide) + meanSource;
                for (int c = 0; c < sources && place.inside({{}, src.size()}); c++)
                    results.ptr<double>(place.y, place.x)[c] += fitted[c] / cells;
            });
        }
    return results;
}

testing::AssertionResult isGuided(const Mat& guide, const Mat& src, int radius, double eps, int depth = -1)
{
    const Mat actual = withAnyThreads([&](Mat& dst) { xf::guidedFilter(guide, src, dst, radius, eps, depth); });
    if (actual.depth() != (depth < 0 ? src.depth() : depth))
        return testing::AssertionFailure() << "the type is " << typeToString(actual.type());
    Mat expected = referenceGuided(guide, src, radius, eps);
    if (actual.depth() == CV_8U || actual.depth() == CV_16U)
        expected = cv::min(cv::max(expected.reshape(1), 0), actual.depth() == CV_8U ? 255 : 65535);
    return matches(expected.reshape(src.channels()), actual, actual.depth() < CV_32F ? 1 : 2e-4 * rangeOf(src.depth()));
}

TEST(XFilter_Guided, any_mix_of_types)
{
    RNG rng(410);
    for (int i = 0; i < 64; i++)
    {
        const Pair pair(rng, i, {50, 16});
        const int radius = rng.uniform(0, 5);
        const double eps = std::pow(rangeOf(pair.guide.depth()), 2) * std::pow(10, -rng.uniform(1, 7));
        ASSERT_TRUE(isGuided(pair.guide, pair.src, radius, eps, i % 5 == 4 ? CV_32F : -1))
            << pair << " radius " << radius << " eps " << eps;
    }
}

TEST(XFilter_Guided, bytes_in_several_tiles_with_the_least_eps_in_float)
{
    RNG rng(411);
    for (const Size size : {Size(1400, 5), Size(5, 600)})
        for (const int type : {CV_8UC1, CV_8UC3})
        {
            const Mat src = picture(rng, size, CV_8U) > 128;
            Mat guide = picture(rng, size, type) / 50 + Scalar::all(250);
            EXPECT_TRUE(isGuided(guide, src, 1, 4)) << size;
            EXPECT_TRUE(isGuided(picture(rng, size, type), src, 2, 4)) << size;
        }
}

// ximgproc gives a plain blur for the first, and NaN for the second.
TEST(XFilter_Guided, any_scale_and_offset_of_the_guide)
{
    RNG rng(412);
    const Mat src = picture(rng, {40, 20}, CV_32F), colours = picture(rng, src.size(), CV_32FC3);
    EXPECT_TRUE(isGuided(colours, src, 3, 1e-3));
    Mat guide;
    colours.convertTo(guide, CV_16U, 63, 30000);
    EXPECT_TRUE(isGuided(guide, src, 3, 1));
    for (const auto& [scale, offset] : {std::pair(1e-15, 0.), std::pair(1e15, 0.), std::pair(100., 1e6)})
    {
        colours.convertTo(guide, CV_32F, scale, offset);
        EXPECT_TRUE(isGuided(guide, src, 3, 1e-3 * scale * scale)) << scale;
    }
    // Three equal channels leave only eps to decide the fit.
    merge(std::vector<Mat>(3, picture(rng, src.size(), CV_8U)), guide);
    EXPECT_TRUE(isGuided(guide, src, 2, 1e-2));
}

TEST(XFilter_Guided, a_huge_sample_of_the_guide_spoils_nothing)
{
    RNG rng(413);
    const Mat src = picture(rng, {150, 20}, CV_32FC2);
    Mat guide = picture(rng, src.size(), CV_32F);
    guide.at<float>(3, 9) = 1e12f;
    EXPECT_TRUE(isGuided(guide, src, 2, 1e-3));
    EXPECT_TRUE(isGuided(picture(rng, src.size(), CV_32FC3), src, 2, 1e-13));
}

TEST(XFilter_Guided, a_nan_reaches_twice_the_radius)
{
    RNG rng(414);
    Mat src = picture(rng, {60, 30}, CV_32FC2), guide = picture(rng, src.size(), CV_32F), dst;
    src.at<Vec2f>(10, 12)[1] = NAN;
    guide.at<float>(28, 50) = NAN;
    EXPECT_TRUE(isGuided(guide, src, 2, 1e-2));
    xf::guidedFilter(guide, src, dst, 2, 1e-2);
    EXPECT_EQ(9 * 9 + 2 * 9 * 6, dst.size().area() * 2 - countNonZero(dst.reshape(1) > -10));
}

struct Neighbour
{
    const double *guide, *sample;
    Point offset;
};

//! reduce(neighbours, guide's centre, channel) gives each result whose window has a pixel that is not missing.
Mat referenceWithGuide(const Pair& pair, const Mat& mask, int radius, int border,
                       const std::function<double(const std::vector<Neighbour>&, const double*, int)>& reduce)
{
    const Mat guide = toDouble(pair.guide), src = toDouble(pair.src);
    Mat results = src.clone();
    const auto hasNan = [](const Mat& pixel) { return std::isnan(sum(pixel)[0]); };
    for (int y = 0; y < src.rows; y++)
        for (int x = 0; x < src.cols; x++)
        {
            std::vector<Neighbour> window;
            forEachCell({x, y}, radius, [&](Point place) {
                if (border == xf::BORDER_SHRINK && !place.inside({{}, src.size()}))
                    return;
                const Point shown = place.inside({{}, src.size()})
                                        ? place
                                        : Point(borderInterpolate(place.x, src.cols, border),
                                                borderInterpolate(place.y, src.rows, border));
                const Mat_<double> colour = pixelOf(guide, shown, BORDER_WRAP),
                                   sample = pixelOf(src, shown, BORDER_WRAP);
                if ((mask.empty() || mask.at<uchar>(shown)) && !hasNan(colour) && !hasNan(sample))
                    window.push_back({colour[0], sample[0], place - Point(x, y)});
            });
            for (int c = 0; c < src.channels(); c++)
            {
                const double result = reduce(window, guide.ptr<double>(y, x), c);
                if (!std::isnan(result) || pair.src.depth() == CV_32F)
                    results.ptr<double>(y, x)[c] = result;
            }
        }
    return results;
}

//! Some calls get a mask, and some floats NaN.
Mat punchHoles(RNG& rng, Pair& pair, int index)
{
    const auto holes = [&](double share) {
        Mat dice(pair.src.size(), CV_32F);
        rng.fill(dice, RNG::UNIFORM, 0, 1);
        return Mat(dice < share);
    };
    if (pair.src.depth() == CV_32F && index % 3 == 0)
        pair.src.setTo(Scalar::all(NAN), holes(0.2));
    if (pair.guide.depth() == CV_32F && index % 5 < 2)
        pair.guide.setTo(Scalar::all(NAN), holes(0.05));
    return index % 7 < 3 ? Mat(~holes(index % 7 == 0 ? 0.8 : 0.2)) : Mat();
}

TEST(XFilter_JointBilateral, any_mix_of_types_with_holes)
{
    RNG rng(415);
    for (int i = 0; i < 128; i++)
    {
        Pair pair(rng, i);
        const Mat mask = punchHoles(rng, pair, i);
        const int radius = rng.uniform(1, 4), border = i % 9 == 0 ? int(xf::BORDER_SHRINK) : rng.uniform(1, 5),
                  channels = pair.guide.channels();
        const double sigma = rangeOf(pair.guide.depth()) * rng.uniform(0.03, 0.3), spread = rng.uniform(0.8, 3.);
        const Mat expected = referenceWithGuide(
            pair, mask, radius, border, [&](std::vector<Neighbour> window, const double* own, int c) {
                window.erase(
                    std::remove_if(window.begin(), window.end(),
                                   [&](const Neighbour& one) { return one.offset.dot(one.offset) > radius * radius; }),
                    window.end());
                std::vector<double> distances(window.size());
                for (int g = 0; g < channels && !window.empty(); g++)
                {
                    std::vector<double> values(window.size());
                    std::transform(window.begin(), window.end(), values.begin(),
                                   [=](const Neighbour& one) { return one.guide[g]; });
                    std::sort(values.begin(), values.end());
                    for (size_t n = 0; n < window.size(); n++)
                        distances[n] +=
                            std::abs(window[n].guide[g] - (std::isnan(own[g]) ? values[values.size() / 2] : own[g])) /
                            sigma;
                }
                double sum = 0, total = 0;
                for (size_t n = 0; n < window.size(); n++)
                {
                    const double nearest = *std::min_element(distances.begin(), distances.end());
                    const double weight = std::exp((nearest * nearest - distances[n] * distances[n] -
                                                    window[n].offset.dot(window[n].offset) / (spread * spread)) /
                                                   2);
                    sum += weight * window[n].sample[c];
                    total += weight;
                }
                return sum / total;
            });
        const Mat actual = withAnyThreads([&](Mat& dst) {
            xf::jointBilateralFilter(pair.guide, pair.src, dst, 2 * radius + 1, sigma, spread, border, 0, mask);
        });
        ASSERT_TRUE(matches(expected, actual, pair.src.depth() == CV_32F ? 1e-4 : 1)) << pair << " call " << i;
    }
}

TEST(XFilter_JointBilateral, with_itself_as_its_guide_is_the_bilateral)
{
    RNG rng(416);
    Mat src = picture(rng, {300, 80}, CV_32FC3), plain, joint;
    src(Rect(20, 20, 3, 30)) = Scalar::all(NAN);
    for (const int flags : {0, int(xf::KEEP_MISSING)})
    {
        xf::bilateralFilter(src, plain, 7, 0.2, 2, BORDER_CONSTANT, flags);
        xf::jointBilateralFilter(src, src, joint, 7, 0.2, 2, BORDER_CONSTANT, flags);
        EXPECT_TRUE(matches(plain, joint, 1e-4));
    }
}

TEST(XFilter_WeightedMedian, any_mix_of_types_with_holes)
{
    RNG rng(417);
    for (int i = 0; i < 128; i++)
    {
        Pair pair(rng, i);
        if (pair.src.depth() == CV_16S || pair.src.depth() == CV_32F)
            pair.src -= Scalar::all(rangeOf(pair.src.depth()) / 2);
        const Mat mask = punchHoles(rng, pair, i);
        const int radius = rng.uniform(0, 4), channels = pair.guide.channels();
        const bool isPlain = i % 6 == 5;
        const double sigma = rangeOf(pair.guide.depth()) * rng.uniform(0.03, 0.3);
        // The least sample that has that share of the weight at or below it.
        const auto atShare = [&](double share) {
            return referenceWithGuide(pair, mask, radius, xf::BORDER_SHRINK,
                                      [&](const std::vector<Neighbour>& window, const double* own, int c) {
                                          std::vector<std::pair<double, double>> samples;
                                          double nearest = HUGE_VAL, total = 0, below = 0;
                                          for (const Neighbour& one : window)
                                          {
                                              double squared = 0;
                                              for (int g = 0; g < channels && !isPlain && !std::isnan(own[0]); g++)
                                                  squared += std::pow((one.guide[g] - own[g]) / sigma, 2);
                                              samples.emplace_back(one.sample[c], squared);
                                              nearest = std::min(nearest, squared);
                                          }
                                          std::sort(samples.begin(), samples.end());
                                          for (auto& [value, weight] : samples)
                                              total += weight = std::exp((nearest - weight) / 2);
                                          for (const auto& [value, weight] : samples)
                                              if ((below += weight) >= share * total)
                                                  return value;
                                          return double(NAN);
                                      });
        };
        const double slack = isPlain ? 0 : 1e-3;
        const Mat lowest = atShare(0.5 - slack).reshape(1), highest = atShare(0.5 + slack).reshape(1);
        const Mat actual = toDouble(withAnyThreads([&](Mat& dst) {
                               xf::weightedMedianFilter(pair.guide, pair.src, dst, radius, sigma,
                                                        isPlain ? xf::WMF_OFF : xf::WMF_EXP, mask);
                           })).reshape(1);
        Mat expected = lowest.clone();
        actual.copyTo(expected, (lowest < actual) & (actual <= highest));
        ASSERT_TRUE(matches(expected, actual)) << pair << " call " << i;
    }
}

TEST(XFilter_WeightedMedian, takes_the_ends_of_the_floats_and_ties)
{
    const Mat guide(1, 4, CV_8U, Scalar(9));
    Mat dst;
    xf::weightedMedianFilter(guide, Mat_<float>({1, 4}, {INFINITY, -INFINITY, FLT_MAX, 1e-40f}), dst, 1);
    EXPECT_TRUE(matches(Mat_<float>({1, 4}, {-INFINITY, FLT_MAX, 1e-40f, 1e-40f}), dst));
}

const std::function<void(const Mat&, const Mat&, Mat&)> filtersWithGuide[] = {
    [](const Mat& guide, const Mat& src, Mat& dst) { xf::guidedFilter(guide, src, dst, 2, 100); },
    [](const Mat& guide, const Mat& src, Mat& dst) { xf::jointBilateralFilter(guide, src, dst, 5, 30, 2); },
    [](const Mat& guide, const Mat& src, Mat& dst) { xf::weightedMedianFilter(guide, src, dst, 2); }};

TEST(XFilter_Guide, may_be_the_output_or_an_roi)
{
    RNG rng(418);
    const Mat guide = picture(rng, {600, 700}, CV_8U), src = picture(rng, guide.size(), CV_8U);
    const Rect part(30, 1, 50, 40);
    for (const auto& filter : filtersWithGuide)
    {
        Mat expected, actual = guide.clone();
        filter(guide, src, expected);
        filter(actual, src, actual);
        EXPECT_TRUE(matches(expected, actual, 1));
        src.copyTo(actual);
        filter(guide, actual, actual);
        EXPECT_TRUE(matches(expected, actual, 1));

        filter(guide(part), src(part), actual);
        EXPECT_TRUE(matches(expected(part), actual, 1));
        filter(guide(part).clone(), src(part).clone(), expected);
        filter(guide(part).clone(), src(part), actual);
        EXPECT_TRUE(matches(expected, actual));
        filter(guide(part), src(part).clone(), actual);
        EXPECT_TRUE(matches(expected, actual));
    }
}

TEST(XFilter_Guide, bad_arguments_leave_the_output_alone)
{
    const Mat src(9, 9, CV_8U, Scalar(1));
    Mat dst;
    for (const auto& filter : filtersWithGuide)
        for (const Mat& guide :
             {Mat(), Mat(src.rowRange(0, 8)), Mat(9, 9, CV_8UC2, Scalar()), Mat(9, 9, CV_64F, Scalar())})
            EXPECT_THROW(filter(guide, src, dst), Exception);
    EXPECT_THROW(xf::guidedFilter(src, src, dst, -1, 1), Exception);
    EXPECT_THROW(xf::guidedFilter(src, src, dst, 1, 0), Exception);
    EXPECT_THROW(xf::guidedFilter(src, src, dst, 1, NAN), Exception);
    EXPECT_THROW(xf::weightedMedianFilter(src, src, dst, -1), Exception);
    EXPECT_THROW(xf::weightedMedianFilter(src, src, dst, 1, 0), Exception);
    EXPECT_THROW(xf::weightedMedianFilter(src, src, dst, 1, 25, xf::WMF_COS), Exception);
    EXPECT_TRUE(dst.empty());
}

} // namespace
} // namespace opencv_test
