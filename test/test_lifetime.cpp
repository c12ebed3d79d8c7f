// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Calls before main, after it, and at a thread's end. scripts/test-build sanitizers runs these under ASan, whose leak
// check also covers the threads that came and went.

#include <cstdio>
#include <cstdlib>
#include <thread>

#ifdef __unix__
#include <pthread.h>
#endif

#include "reference.hpp"

namespace opencv_test {
namespace {

//! Scratch memory, a network that is built at run time, and each family.
std::vector<Mat> filterEveryWay()
{
    Mat src(120, 160, CV_8U);
    RNG(80).fill(src, RNG::UNIFORM, 0, 256);
    std::vector<Mat> results(5);
    xf::medianBlur(src, results[0], 31);
    xf::percentileFilter(src, results[1], {4, 3}, 30);
    xf::blur(src, results[2], {9, 9});
    xf::GaussianBlur(src, results[3], {7, 7}, 0);
    xf::bilateralFilter(src, results[4], 5, 20, 2);
    return results;
}

bool filtersAsBefore(const std::vector<Mat>& before)
{
    const std::vector<Mat> now = filterEveryWay();
    // Within 1, since a statically linked OpenCV may not know the CPU's instruction sets yet.
    return std::equal(now.begin(), now.end(), before.begin(), [](const Mat& a, const Mat& b) {
        return std::equal(a.datastart, a.dataend, b.datastart, [](int x, int y) { return std::abs(x - y) <= 1; });
    });
}

struct FiltersAtBothEnds
{
    ~FiltersAtBothEnds()
    {
        if (!filtersAsBefore(beforeMain))
        {
            std::fputs("FAILED: the filters give other pixels after main\n", stderr);
            std::_Exit(1);
        }
    }

    const std::vector<Mat> beforeMain = filterEveryWay();
};

const FiltersAtBothEnds bothEnds;

TEST(XFilter_Lifetime, before_and_after_main) { EXPECT_TRUE(filtersAsBefore(bothEnds.beforeMain)); }

TEST(XFilter_Lifetime, in_the_destructor_of_an_earlier_thread_local)
{
    static int passes; // not a member, since MinGW frees a thread_local before it destroys it
    struct Last
    {
        ~Last() { passes += int(filtersAsBefore(bothEnds.beforeMain)); }
    };
    passes = 0;
    for (int i = 0; i < 6; i++)
        std::thread([&] {
            thread_local Last last;
            if (i % 2 == 0)
                filterEveryWay();
        }).join();
    EXPECT_EQ(6, passes);
}

#ifdef __unix__
// This runs after all destructors of thread_locals, so one that is made here would leak.
TEST(XFilter_Lifetime, in_the_destructor_of_a_pthread_key)
{
    pthread_key_t key;
    ASSERT_EQ(0, pthread_key_create(&key, [](void* passes) {
                  *static_cast<int*>(passes) += int(filtersAsBefore(bothEnds.beforeMain));
              }));
    int passes = 0;
    for (int i = 0; i < 4; i++)
        std::thread([&] { pthread_setspecific(key, &passes); }).join();
    pthread_key_delete(key);
    EXPECT_EQ(4, passes);
}
#endif

} // namespace
} // namespace opencv_test
