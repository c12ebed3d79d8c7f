// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_BYTES_HPP
#define OPENCV_XFILTER_APPS_FORMATS_BYTES_HPP

// Numbers in strings of bytes. Reads beyond the end give nothing, or 0.

#include <cstdint>
#include <string>
#include <string_view>

namespace xfilter_app {

using namespace std::string_view_literals;

inline std::string_view slice(std::string_view bytes, uint64_t offset, uint64_t length = std::string_view::npos)
{
    return offset < bytes.size() ? bytes.substr(offset, length) : std::string_view();
}

inline bool startsWith(std::string_view bytes, std::string_view start)
{
    return slice(bytes, 0, start.size()) == start;
}

inline bool endsWith(std::string_view bytes, std::string_view end)
{
    return bytes.size() >= end.size() && bytes.substr(bytes.size() - end.size()) == end;
}

inline uint64_t numberAt(std::string_view bytes, uint64_t offset, size_t length, bool isBigEndian = true)
{
    const std::string_view digits = slice(bytes, offset, length);
    uint64_t value = 0;
    for (size_t i = 0; digits.size() == length && i < length; i++)
        value = value << 8 | static_cast<unsigned char>(digits[isBigEndian ? i : length - 1 - i]);
    return value;
}

inline std::string bytesOf(uint64_t value, size_t length, bool isBigEndian = true)
{
    std::string digits(length, '\0');
    for (size_t i = 0; i < length; i++)
        digits[isBigEndian ? length - 1 - i : i] = char(value >> (8 * i));
    return digits;
}

inline bool hostIsBigEndian()
{
    const uint16_t one = 1;
    return *reinterpret_cast<const char*>(&one) == 0;
}

//! Removes each stretch from `opening` to the next `closing`, both included, for which isUnwanted(stretch) holds.
template <typename Test>
bool removeStretches(std::string& text, std::string_view opening, std::string_view closing, Test isUnwanted)
{
    std::string kept;
    size_t done = 0;
    for (size_t start = 0, end = 0; (start = text.find(opening, end)) != std::string::npos &&
                                    (end = text.find(closing, start)) != std::string::npos;)
    {
        end += closing.size();
        if (!isUnwanted(std::string_view(text).substr(start, end - start)))
            continue;
        kept.append(text, done, start - done);
        done = end;
    }
    text = kept.append(text, done);
    return done > 0;
}

} // namespace xfilter_app

#endif
