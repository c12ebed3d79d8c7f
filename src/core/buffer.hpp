// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_BUFFER_HPP
#define OPENCV_XFILTER_CORE_BUFFER_HPP

#include <algorithm>
#include <cstddef>

#include <opencv2/core.hpp>

#include "ieee.hpp"

namespace cv::xfilter {

//! The widest vector. Scratch memory is aligned to it, and a vector may start at any element of it.
constexpr int maxVectorBytes = 64;

template <typename T> constexpr T roundUp(T value, T multiple) { return (value + multiple - 1) / multiple * multiple; }

//! The number of bits needed to write `value`.
constexpr int bitWidth(uint64 value)
{
    int bits = 0;
    for (; value != 0; value >>= 1)
        bits++;
    return bits;
}

//! Uninitialised memory from a pool; fresh pages for each tile would cost more than many filters.
class Scratch
{
public:
    explicit Scratch(size_t bytes);
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    void* data() const { return memory; }

private:
    void* memory = nullptr;
    size_t capacity = 0;
};

template <typename T> class Buffer
{
public:
    explicit Buffer(size_t count) : scratch(count * sizeof(T) + maxVectorBytes) {}
    Buffer(size_t count, T value) : Buffer(count) { std::fill_n(data(), count, value); }

    T* data() const { return static_cast<T*>(scratch.data()); }
    operator T*() const { return data(); }

private:
    Scratch scratch;
};

//! Rows of T, `step` bytes apart.
template <typename T> struct View
{
    T* data = nullptr;
    ptrdiff_t step = 0;

    T* operator[](ptrdiff_t y) const
    {
        using Byte = std::conditional_t<std::is_const_v<T>, const uchar, uchar>;
        return reinterpret_cast<T*>(reinterpret_cast<Byte*>(data) + y * step);
    }
    View from(ptrdiff_t x, int y) const { return {(*this)[y] + x, step}; }
    template <typename U> View<U> as() const { return {reinterpret_cast<U*>(data), step}; }
    operator View<const T>() const { return {data, step}; }
};

//! A scratch image. Its rows are an odd number of cache lines apart, which spreads them over the cache's sets.
template <typename T> class Plane : public View<T>
{
public:
    Plane(int width, int height) : scratch(stepFor(width) * height + maxVectorBytes)
    {
        this->data = static_cast<T*>(scratch.data());
        this->step = ptrdiff_t(stepFor(width));
    }
    explicit Plane(Size size) : Plane(size.width, size.height) {}

private:
    static size_t stepFor(int width)
    {
        const size_t bytes = width * sizeof(T);
        // Padding would multiply the size of a tall, narrow plane.
        return bytes < maxVectorBytes / 2 ? bytes : roundUp<size_t>(bytes, maxVectorBytes) | maxVectorBytes;
    }

    Scratch scratch;
};

} // namespace cv::xfilter

#endif
