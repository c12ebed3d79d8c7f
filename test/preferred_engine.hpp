// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TEST_PREFERRED_ENGINE_HPP
#define OPENCV_XFILTER_TEST_PREFERRED_ENGINE_HPP

#include "api/tuning.hpp"
#include "test_precomp.hpp"

namespace opencv_test {

using xf::RankEngine;

//! Those that take any rank.
constexpr RankEngine generalEngines[] = {RankEngine::network, RankEngine::histogram, RankEngine::tileRanks,
                                         RankEngine::pivotRanks, RankEngine::slidingRanks};

inline testing::AssertionResult hasRun(RankEngine engine)
{
    return testing::AssertionResult(xf::lastRankEngine() == engine)
           << "engine " << int(xf::lastRankEngine()) << " ran, not " << int(engine);
}

//! For its lifetime, that engine takes every call that it can. Check with hasRun that it could.
struct PreferredEngine
{
    explicit PreferredEngine(RankEngine engine) { xf::preferRankEngine(engine); }
    ~PreferredEngine() { xf::preferRankEngine(RankEngine::automatic); }
};

//! For its lifetime, the line engine takes every call that it can, or none.
struct PreferredLines
{
    explicit PreferredLines(bool choice) { xf::preferLineEngine(choice); }
    ~PreferredLines() { xf::preferLineEngine(std::nullopt); }
};

//! Repeats a check of a random call until the engine has taken `count` of them.
inline void repeatOnEngine(RankEngine engine, int count, const std::function<void(int)>& check)
{
    const PreferredEngine preference(engine);
    SCOPED_TRACE(testing::Message() << "engine " << int(engine));
    for (int i = 0, taken = 0; taken < count && !testing::Test::HasFailure(); i++)
    {
        ASSERT_LT(i, 20 * count) << "the engine takes hardly any call";
        check(i);
        taken += int(xf::lastRankEngine() == engine);
    }
}

} // namespace opencv_test

#endif
