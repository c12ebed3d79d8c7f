// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// All other formats, through OpenCV's codecs.

#ifdef XFILTER_CODECS_MODULE
#include <dlfcn.h>
#endif

#include "format.hpp"
#include "opencv_codecs.hpp"
#include "opencv_headers.hpp"
#include "photo_metadata.hpp"

namespace xfilter_app {
namespace {

const OpenCvCodecs& codecs()
{
#ifdef XFILTER_CODECS_MODULE
    static const OpenCvCodecs* const loaded = [] {
        // Beside the program in a build tree, and among the libraries once it is installed.
        const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
        const std::filesystem::path installed = folder / XFILTER_CODECS_MODULE, built = folder / installed.filename();
        void* module = dlopen((std::filesystem::exists(built) ? built : installed).c_str(), RTLD_LAZY);
        void* entry = module ? dlsym(module, "xfilterOpenCvCodecs") : nullptr;
        if (!entry)
            throw std::runtime_error(std::string("OpenCV's codecs cannot be loaded: ") + dlerror());
        return reinterpret_cast<decltype(&xfilterOpenCvCodecs)>(entry)();
    }();
    return *loaded;
#else
    return *xfilterOpenCvCodecs();
#endif
}

//! OpenCV's decoder tells nothing of these chunks.
void readWebpChunks(std::string_view file, PageInfo& info)
{
    if (numberAt(file, 4, 4, false) + 8 > file.size())
        failDamaged();
    for (std::string_view rest = slice(file, 12); !rest.empty();)
    {
        const uint64_t length = numberAt(rest, 4, 4, false);
        const std::string_view data = slice(rest, 8, length);
        if (startsWith(rest, "EXIF"))
            adoptExif(info, data);
        else if (startsWith(rest, "ICCP"))
            info.profile = data;
        else if (startsWith(rest, "XMP "))
            adoptXmp(info, std::string(data));
        else if (startsWith(rest, "ANMF"))
            throw std::runtime_error("it is an animated WebP, whose other frames would be lost");
        rest = slice(rest, 8 + (length + 1) / 2 * 2);
    }
}

void nameHeader(const OwnHeader& header, Losses& names)
{
    if (!header.pfmScale.empty())
        names.insert("the PFM's scale of " + header.pfmScale);
    if (!header.radianceLines.empty())
        names.insert("the HDR's header, such as its exposure");
}

class OpenCvReader : public ImageReader
{
public:
    OpenCvReader(const std::string& path, const ReadOptions& options)
    {
        std::string bytes = readFile(path);
        const OwnHeader header = takeHeader(bytes);
        info.own = header;
        nameHeader(header, info.ownOnly);
        if (startsWith(bytes, "RIFF") && startsWith(slice(bytes, 8), "WEBP"))
            readWebpChunks(bytes, info);
        if (codecs().countFrames(path) > 1)
            throw std::runtime_error("it has several frames, and all but one would be lost");
        pixels = codecs().decode(bytes);
        if (pixels.empty())
            throw std::runtime_error(
                codecs().knowsFile(path)
                    ? "OpenCV cannot decode it: it is truncated, too large, or of a kind that is not supported"
                    : "it is not an image in a known format");
        pixels = withRedAndBlueSwapped(pixels);
        info.size = pixels.size();
        info.depth = pixels.depth();
        info.channels = pixels.channels();
        info.colour = info.channels >= 3 ? Colour::rgb : Colour::grey;
        info.alpha = info.channels == 2 || info.channels == 4 ? info.channels - 1 : -1;
        info.nodata = options.nodata;
    }

    PageInfo describe(int) const override { return info; }
    void read(int, Page& page) override { page.pixels = std::move(pixels); }

private:
    PageInfo info;
    cv::Mat pixels;
};

cv::Mat inOpenCvOrder(const cv::Mat& pixels)
{
    if (pixels.channels() != 2)
        return withRedAndBlueSwapped(pixels);
    cv::Mat colour(pixels.size(), CV_MAKETYPE(pixels.depth(), 4));
    cv::mixChannels(pixels, colour, {0, 0, 0, 1, 0, 2, 1, 3});
    return colour;
}

class OpenCvWriter : public ImageWriter
{
public:
    OpenCvWriter(ReplacementFile& target, const OutputPlan& plan)
        : file(target), extension(plan.extension), quality(plan.quality)
    {
        if (extension.empty() || !codecs().knowsExtension(extension))
            throw std::runtime_error("its extension names no known format; use .png, .tif or .jpg, for example");
        if (extension != ".webp" && extension != ".jp2" && extension != ".avif")
            refuseQuality(plan);
        if (const PageInfo info = plan.describe(0); info.sampleFlags != 0 || !canHold(info.depth, info.channels))
            failCannotHold(plan, info.describeSamples());
    }

    void write(const PageInfo& info, const Page& page) override
    {
        const cv::Mat pixels = inOpenCvOrder(page.pixels);
        if ((extension == ".hdr" || extension == ".pic") && !cv::checkRange(pixels, true, nullptr, 0, FLT_MAX))
            throw std::runtime_error(extension + " cannot hold samples that are negative or not finite; use .tif");
        std::string bytes = encode(pixels, quality);
        if (bytes.empty())
            throw std::runtime_error(
                cv::format("%s cannot hold an image of %dx%d", extension.c_str(), pixels.cols, pixels.rows));
        if (quality == 0 && !comesBack(pixels, codecs().decode(bytes)))
            losses.insert(Loss::expendable("the exact samples"));
        if (const OwnHeader* own = std::any_cast<OwnHeader>(&info.own))
        {
            OwnHeader header = *own;
            restoreHeader(bytes, header);
            nameHeader(header, losses);
        }
        file.append(bytes);
    }

private:
    std::string encode(const cv::Mat& pixels, int percent) const
    {
        std::string bytes = codecs().encode(extension, pixels, percent);
        declareBmpAlpha(bytes);
        return bytes;
    }
    //! OpenCV drops depth and alpha in silence, so this tries the format on a sample.
    bool canHold(int depth, int channels) const
    {
        if (depth == CV_16F || channels > 4)
            return false;
        const double level = depth == CV_8U ? 100 : depth == CV_16U || depth == CV_32F ? 1000 : -100;
        const cv::Mat sample = inOpenCvOrder(cv::Mat(64, 64 * channels, depth, cv::Scalar(level)).reshape(channels));
        const cv::Mat back = codecs().decode(encode(sample, 0));
        if (back.empty() || back.depth() != depth || back.channels() < sample.channels())
            return false;
        const cv::Mat samples = back.reshape(1);
        return cv::norm(samples, cv::Mat(samples.size(), depth, cv::Scalar(level)), cv::NORM_INF) <= 4;
    }

    //! Grey may come back as colour, and without an alpha that is all opaque.
    static bool comesBack(const cv::Mat& pixels, const cv::Mat& back)
    {
        if (back.size() != pixels.size() || back.depth() != pixels.depth())
            return false;
        for (int channel = 0; channel < std::min(pixels.channels(), back.channels()); channel++)
            if (cv::norm(channelOf(pixels, channel), channelOf(back, channel), cv::NORM_INF) > 0)
                return false;
        return true;
    }

    ReplacementFile& file;
    const std::string extension;
    const int quality;
};

} // namespace

const Format openCvFormat{nullptr, {}, 0, openWith<OpenCvReader>, createWith<OpenCvWriter>};

} // namespace xfilter_app
