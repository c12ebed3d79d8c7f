// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_PER_AXIS_HPP
#define OPENCV_XFILTER_CORE_PER_AXIS_HPP

#include <algorithm>
#include <cstring>
#include <iterator>
#include <type_traits>
#include <vector>

#include <opencv2/core.hpp>

namespace cv::xfilter {

//! A list with an item for each axis. It allocates nothing, since a small image takes less time than a few mallocs.
template <typename T> class PerAxis
{
public:
    //! A Mat has up to 32. Its channels may be another, and the driver may add two.
    static constexpr size_t capacity = 35;
    using value_type = T;

    PerAxis() {} // NOLINT(modernize-use-equals-default): that would clear all items
    explicit PerAxis(size_t length, T value = T()) { resize(length, value); }
    PerAxis(std::initializer_list<T> list) { assign(list.begin(), list.size()); }
    PerAxis(const std::vector<T>& list) { assign(list.data(), list.size()); }
    PerAxis(const PerAxis& other) { *this = other; }
    PerAxis& operator=(const PerAxis& other) // NOLINT(bugprone-unhandled-self-assignment): it moves the bytes
    {
        count = other.count;
        if (count == 2) // an image's, which needs no call
            std::memmove(static_cast<void*>(items), other.items, 2 * sizeof(T));
        else
            std::memmove(static_cast<void*>(items), other.items, count * sizeof(T));
        return *this;
    }

    size_t size() const { return count; }
    bool empty() const { return count == 0; }
    T* begin() { return items; }
    T* end() { return items + count; }
    const T* begin() const { return items; }
    const T* end() const { return items + count; }
    T& operator[](size_t i) { return items[i]; }
    const T& operator[](size_t i) const { return items[i]; }
    T& back() { return items[count - 1]; }
    const T& back() const { return items[count - 1]; }
    bool operator==(const PerAxis& other) const { return std::equal(begin(), end(), other.begin(), other.end()); }
    bool operator!=(const PerAxis& other) const { return !(*this == other); }

    void push_back(const T& item) { items[count++] = item; }
    void pop_back() { count--; }
    void insert(size_t index, const T& item)
    {
        push_back(item);
        std::rotate(items + index, end() - 1, end());
    }
    void erase(T* item) { std::copy(item + 1, items + count--, item); }
    void resize(size_t length, T value = T())
    {
        for (; count < length; count++)
            items[count] = value;
        count = length;
    }

private:
    static_assert(std::is_trivially_copyable_v<T>);

    void assign(const T* from, size_t length)
    {
        CV_Assert(length <= capacity);
        std::copy_n(from, count = length, items);
    }

    size_t count = 0;
    union {
        T items[capacity];
    };
};

} // namespace cv::xfilter

#endif
