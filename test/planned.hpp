// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TEST_PLANNED_HPP
#define OPENCV_XFILTER_TEST_PLANNED_HPP

// Filters that follow a test's wish for their plan, and note the plan. With no wish they are the public functions.

#include <optional>

#include "api/planning.hpp"
#include "test_precomp.hpp"

namespace opencv_test {

using xf::Frame;
using xf::RankEngine;

//! Those that take any rank.
constexpr RankEngine generalEngines[] = {RankEngine::network, RankEngine::histogram, RankEngine::tileRanks,
                                         RankEngine::pivotRanks, RankEngine::slidingRanks};

namespace planned {

inline std::optional<xf::RankChoice> wish;
inline xf::RankChoice last;
inline int callsOnLines = 0;

//! For its lifetime, the filters below follow that wish wherever they can.
class Wish
{
public:
    explicit Wish(RankEngine engine) { wish = {wish.value_or(xf::RankChoice()).frame, engine}; }
    explicit Wish(Frame frame) { wish = {frame, wish.value_or(xf::RankChoice()).engine}; }
    Wish(const Wish&) = delete;
    Wish& operator=(const Wish&) = delete;
    ~Wish()
    {
        wish = before;
        last = {};
    }

private:
    const std::optional<xf::RankChoice> before = wish;
};

inline void note(xf::RankChoice choice)
{
    last = choice;
    callsOnLines += int(choice.frame == Frame::lines);
}

inline xf::FilterWindow windowOf(const std::vector<int>& ksize, int border, InputArray footprint,
                                 const std::vector<int>& anchor, const Scalar& value)
{
    xf::FilterWindow window;
    window.size = ksize;
    window.anchor = anchor;
    window.footprint = footprint.getMat();
    window.borderTypes = {border};
    window.borderValue = value;
    return window;
}

inline xf::FilterWindow windowOf(Size ksize, int border, InputArray footprint, Point anchor, const Scalar& value)
{
    const Size size = footprint.empty() ? ksize : footprint.size();
    return windowOf(std::vector{size.height, size.width}, border, footprint, {anchor.y, anchor.x}, value);
}

inline void filterRanks(InputArray src, OutputArray dst, xf::RankRule rule, const xf::FilterWindow& window, int flags,
                        InputArray mask)
{
    note(xf::filterRanksAsWished(src, dst, rule, window, flags, mask, wish.value()));
}

inline void medianFilter(InputArray src, OutputArray dst, Size ksize, int border = BORDER_REPLICATE, int flags = 0,
                         InputArray mask = noArray(), InputArray footprint = noArray(), Point anchor = {-1, -1},
                         const Scalar& value = {})
{
    if (!wish)
        return xf::medianFilter(src, dst, ksize, border, flags, mask, footprint, anchor, value);
    filterRanks(src, dst, {}, windowOf(ksize, border, footprint, anchor, value), flags, mask);
}

inline void percentileFilter(InputArray src, OutputArray dst, Size ksize, double percentile, int border, int flags,
                             InputArray mask, InputArray footprint, Point anchor = {-1, -1}, const Scalar& value = {})
{
    if (!wish)
        return xf::percentileFilter(src, dst, ksize, percentile, border, flags, mask, footprint, anchor, value);
    filterRanks(src, dst, {xf::RankRule::Kind::percentile, percentile},
                windowOf(ksize, border, footprint, anchor, value), flags, mask);
}

inline void rankFilter(InputArray src, OutputArray dst, Size ksize, int rank, int border, int flags, InputArray mask,
                       InputArray footprint, Point anchor, const Scalar& value)
{
    if (!wish)
        return xf::rankFilter(src, dst, ksize, rank, border, flags, mask, footprint, anchor, value);
    const int cells = footprint.empty() ? ksize.area() : countNonZero(footprint);
    filterRanks(src, dst, {xf::RankRule::Kind::scaled, double(rank < 0 ? rank + cells : rank)},
                windowOf(ksize, border, footprint, anchor, value), flags, mask);
}

inline void medianFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize,
                           int border = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                           InputArray footprint = noArray(), const std::vector<int>& anchor = {},
                           const Scalar& value = {})
{
    if (!wish)
        return xf::medianFilterND(src, dst, ksize, border, flags, mask, footprint, anchor, value);
    filterRanks(src, dst, {}, windowOf(ksize, border, footprint, anchor, value), flags, mask);
}

inline void percentileFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, double percentile,
                               int border = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                               InputArray footprint = noArray(), const std::vector<int>& anchor = {},
                               const Scalar& value = {})
{
    if (!wish)
        return xf::percentileFilterND(src, dst, ksize, percentile, border, flags, mask, footprint, anchor, value);
    filterRanks(src, dst, {xf::RankRule::Kind::percentile, percentile},
                windowOf(ksize, border, footprint, anchor, value), flags, mask);
}

inline void meanFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int border = BORDER_REPLICATE,
                         int flags = 0, InputArray mask = noArray(), InputArray footprint = noArray(),
                         const std::vector<int>& anchor = {}, const Scalar& value = {})
{
    if (!wish)
        return xf::meanFilterND(src, dst, ksize, border, flags, mask, footprint, anchor, value);
    note({xf::filterMeanAsWished(src, dst, windowOf(ksize, border, footprint, anchor, value), flags, mask,
                                 wish->frame)});
}

inline void GaussianBlurND(InputArray src, OutputArray dst, const std::vector<int>& ksize,
                           const std::vector<double>& sigma, int border = BORDER_DEFAULT, int flags = 0,
                           InputArray mask = noArray(), const Scalar& value = {})
{
    if (!wish)
        return xf::GaussianBlurND(src, dst, ksize, sigma, border, flags, mask, value);
    note({xf::filterGaussianAsWished(src, dst, sigma, windowOf(ksize, border, noArray(), {}, value), flags, mask,
                                     wish->frame)});
}

//! It notes the plan of a percentile in that window.
inline void quantileFilter(InputArray src, OutputArrayOfArrays dst, const std::vector<double>& quantiles,
                           const xf::FilterWindow& window, int interpolation, int ddepth, int flags, InputArray mask)
{
    if (!wish)
        return xf::quantileFilter(src, dst, quantiles, window, interpolation, ddepth, flags, mask);
    xf::filterQuantilesAsWished(src, dst, quantiles, window, interpolation, ddepth, flags, mask, wish->engine);
    Mat unused;
    filterRanks(src, unused, {xf::RankRule::Kind::percentile, 100 * quantiles[0]}, window, flags, mask);
}

} // namespace planned

inline testing::AssertionResult hasRun(RankEngine engine)
{
    return testing::AssertionResult(planned::last.engine == engine)
           << "engine " << int(planned::last.engine) << " ran, not " << int(engine);
}

//! Repeats a check of a random call until the engine has taken `count` of them.
inline void repeatOnEngine(RankEngine engine, int count, const std::function<void(int)>& check)
{
    const planned::Wish wish(engine);
    SCOPED_TRACE(testing::Message() << "engine " << int(engine));
    for (int i = 0, taken = 0; taken < count && !testing::Test::HasFailure(); i++)
    {
        ASSERT_LT(i, 20 * count) << "the engine takes hardly any call";
        planned::last = {};
        check(i);
        taken += int(planned::last.engine == engine);
    }
}

} // namespace opencv_test

#endif
