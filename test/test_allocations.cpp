// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Counts the program's allocations, which is possible only where the library takes the program's operator new.

#include "test_precomp.hpp"

#if defined(XFILTER_STANDALONE) && defined(__linux__)

#include <cstdlib>
#include <new>

namespace {
thread_local int allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept
{
    allocations++;
    return std::malloc(std::max<std::size_t>(bytes, 1));
}

[[gnu::noinline]] void* operator new(std::size_t bytes)
{
    if (void* memory = operator new(bytes, std::nothrow))
        return memory;
    throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

namespace opencv_test {
namespace {

int allocationsOf(const std::function<void()>& call)
{
    call();
    const int before = allocations;
    call();
    return allocations - before;
}

TEST(XFilter_Allocations, none_for_a_small_window_on_a_patch)
{
    const Mat src(64, 64, CV_8U, Scalar(3));
    Mat dst;
    EXPECT_EQ(0, allocationsOf([&] { xf::medianBlur(src, dst, 3); }));
    EXPECT_EQ(0, allocationsOf([&] { xf::blur(src, dst, {5, 5}); }));
    EXPECT_LT(0, allocationsOf([&] { xf::medianFilter(src, dst, {}, BORDER_WRAP, 0, noArray(), xf::getDisc(4)); }));
}

} // namespace
} // namespace opencv_test

#endif
