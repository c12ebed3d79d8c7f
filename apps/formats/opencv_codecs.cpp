// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv_codecs.hpp"

#include <cstdio>

#include <fcntl.h>
#include <opencv2/imgcodecs.hpp>
#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace xfilter_app {
namespace {

#ifdef _WIN32
constexpr char nowhere[] = "NUL";
#else
constexpr char nowhere[] = "/dev/null";
#endif

//! The codecs print their own complaints, which would come on top of our one line.
template <typename Call> auto quietly(Call call)
{
    const int saved = dup(fileno(stderr)), sink = open(nowhere, O_WRONLY);
    dup2(sink, fileno(stderr));
    close(sink);
    decltype(call()) result{};
    try
    {
        result = call();
    }
    catch (const std::exception&)
    {
        result = decltype(result)();
    }
    dup2(saved, fileno(stderr));
    close(saved);
    return result;
}

size_t countFrames([[maybe_unused]] const std::string& path)
{
#if CV_VERSION_MAJOR * 100 + CV_VERSION_MINOR >= 406
    return quietly([&] { return cv::imcount(path, cv::IMREAD_UNCHANGED); });
#else
    return 1;
#endif
}

cv::Mat decode(const std::string& bytes)
{
    return quietly([&] {
        return cv::imdecode(
            {reinterpret_cast<const uchar*>(bytes.data()), int(std::min<size_t>(bytes.size(), INT_MAX))},
            cv::IMREAD_UNCHANGED);
    });
}

std::string encode(const std::string& extension, const cv::Mat& pixels, int quality)
{
    constexpr int avifQuality = 512; // cv::IMWRITE_AVIF_QUALITY, from OpenCV 4.8 on
    std::vector<int> settings;
    if (extension == ".jp2")
        settings = {cv::IMWRITE_JPEG2000_COMPRESSION_X1000, quality > 0 ? 10 * quality : 1000};
    else if (quality > 0)
        settings = {extension == ".avif" ? avifQuality : int(cv::IMWRITE_WEBP_QUALITY), quality};
    return quietly([&] {
        std::vector<uchar> bytes;
        return cv::imencode(extension, pixels, bytes, settings) ? std::string(bytes.begin(), bytes.end())
                                                                : std::string();
    });
}

} // namespace

const OpenCvCodecs* xfilterOpenCvCodecs()
{
    static constexpr OpenCvCodecs codecs{cv::haveImageReader, cv::haveImageWriter, countFrames, decode, encode};
    return &codecs;
}

} // namespace xfilter_app
