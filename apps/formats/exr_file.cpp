// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// OpenEXR files, through their own library. OpenCV's reader knows only the channels of colours, and gives zeros for
// depth.

#include "bytes.hpp"
#include "format.hpp"

#ifdef XFILTER_WITH_OPENEXR
#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStdIO.h>
#include <ImfTileDescription.h>
#include <ImfVersion.h>
#endif

namespace xfilter_app {
namespace {

#ifdef XFILTER_WITH_OPENEXR

//! PageInfo::own of these files.
struct OwnExr
{
    Imf::Header header;
    std::vector<std::string> names; //!< of the channels, in the page's order
};

//! The library's exceptions are no std::runtime_error.
template <typename Call> auto callExr(Call call)
try
{
    return call();
}
catch (const Iex::BaseExc& error)
{
    failDamaged(error.what());
}

class ExrReader : public ImageReader
{
public:
    ExrReader(std::string name, const ReadOptions& options) : path(std::move(name))
    {
        callExr([&] {
            const Imf::InputFile file(path.c_str());
            if (Imf::isMultiPart(file.version()) || Imf::isNonImage(file.version()))
                throw std::runtime_error("it has several parts or deep pixels, which is not supported");
            own.header = file.header();
        });
        listChannels();
        const Imath::Box2i& box = own.header.dataWindow();
        setCheckedSize(info, int64_t(box.max.x) - box.min.x + 1, int64_t(box.max.y) - box.min.y + 1);
        info.nodata = options.nodata;
        describeHeader();
        info.own = own;
    }

    PageInfo describe(int) const override { return info; }

    void read(int, Page& page) override
    {
        callExr([&] { hasChroma ? readChroma(page.pixels) : readChannels(page.pixels); });
    }

private:
    //! Colours come first, and then alpha.
    void listChannels()
    {
        Imf::ChannelList& channels = own.header.channels();
        hasChroma = channels.findChannel("RY") != nullptr;
        if (hasChroma)
            replaceChroma(channels);
        const auto has = [&](const char* name) { return channels.findChannel(name) != nullptr; };
        std::vector<std::string> others;
        std::set<Imf::PixelType> types;
        for (auto channel = channels.begin(); channel != channels.end(); ++channel)
        {
            if (channel.channel().xSampling != 1 || channel.channel().ySampling != 1)
                throw std::runtime_error(std::string("its channel ") + channel.name() +
                                         " is subsampled, which is not supported");
            others.emplace_back(channel.name());
            types.insert(channel.channel().type);
        }
        if (others.empty() || others.size() > CV_CN_MAX || (types.count(Imf::UINT) > 0 && types.size() > 1))
            throw std::runtime_error(
                cv::format("it must have 1 to %d channels, all of integers or all of floats", CV_CN_MAX));

        if (has("R") && has("G") && has("B"))
            own.names = {"R", "G", "B"};
        else if (has("Y"))
            own.names = {"Y"};
        info.colour = own.names.size() == 3 ? Colour::rgb : Colour::grey;
        if (has("A") && !own.names.empty())
        {
            info.alpha = int(own.names.size());
            info.isPremultiplied = true;
            own.names.emplace_back("A");
        }
        for (const std::string& name : others)
            if (std::count(own.names.begin(), own.names.end(), name) == 0)
            {
                own.names.push_back(name);
                info.ownOnly.insert("the names of the channels");
            }
        info.channels = int(own.names.size());
        info.depth = CV_32F;
        if (types.count(Imf::UINT) > 0)
            info.setIntegers(4, false);
    }

    static void replaceChroma(Imf::ChannelList& channels)
    {
        Imf::ChannelList colours;
        for (auto channel = channels.begin(); channel != channels.end(); ++channel)
        {
            const std::map<std::string, const char*> names{{"RY", "R"}, {"Y", "G"}, {"BY", "B"}, {"A", "A"}};
            if (names.count(channel.name()) == 0)
                throw std::runtime_error("it has further channels beside luminance and chroma, which is not supported");
            colours.insert(names.at(channel.name()), Imf::Channel(Imf::HALF));
        }
        channels = colours;
    }

    //! Makes it that of a file of rows, without what follows from the old pixels.
    void describeHeader()
    {
        Imf::Header& header = own.header;
        if (header.hasPreviewImage() ||
            (header.hasTileDescription() && header.tileDescription().mode != Imf::ONE_LEVEL))
            info.unwritable.insert(Loss::expendable("the overviews or thumbnails"));
        for (const char* name : {"preview", "tiles", "type", "chunkCount"})
            header.erase(name);
        header.lineOrder() = Imf::INCREASING_Y;
        if (header.compression() > Imf::PIZ_COMPRESSION) // the later ones are lossy
            header.compression() = Imf::ZIP_COMPRESSION;
        const Imf::Header plain;
        for (auto attribute = header.begin(); attribute != header.end(); ++attribute)
            if (plain.find(attribute.name()) == plain.end() || header.dataWindow() != header.displayWindow())
                info.ownOnly.insert("the EXR's attributes");
    }

    void readChannels(cv::Mat& pixels) const
    {
        pixels.create(info.size, info.type());
        Imf::FrameBuffer buffer;
        for (size_t i = 0; i < own.names.size(); i++)
            buffer.insert(own.names[i], Imf::Slice::Make(info.isFloat() ? Imf::FLOAT : Imf::UINT,
                                                         pixels.data + i * pixels.elemSize1(), own.header.dataWindow(),
                                                         pixels.elemSize(), pixels.step));
        Imf::InputFile file(path.c_str());
        file.setFrameBuffer(buffer);
        file.readPixels(own.header.dataWindow().min.y, own.header.dataWindow().max.y);
    }

    void readChroma(cv::Mat& pixels) const
    {
        const Imath::Box2i& box = own.header.dataWindow();
        cv::Mat halves(info.size, CV_16FC4), floats;
        Imf::RgbaInputFile file(path.c_str());
        file.setFrameBuffer(Imf::ComputeBasePointer(halves.ptr<Imf::Rgba>(), box), 1, halves.cols);
        file.readPixels(box.min.y, box.max.y);
        halves.convertTo(floats, CV_32F);
        pixels.create(info.size, info.type());
        for (int channel = 0; channel < info.channels; channel++)
            copyChannel(floats, channel, pixels, channel);
    }

    const std::string path;
    PageInfo info;
    OwnExr own;
    bool hasChroma = false;
};

class ExrWriter : public ImageWriter
{
public:
    ExrWriter(ReplacementFile& target, const OutputPlan& plan) : file(target)
    {
        refuseQuality(plan);
        const PageInfo info = plan.describe(0);
        const bool isUnsigned = info.depth == CV_32S && !info.isSigned() && info.alpha < 0;
        if ((info.depth != CV_32F && info.depth != CV_16F && !isUnsigned) || info.colour > Colour::rgb)
            failCannotHold(plan, info.describeSamples());
    }

    void write(const PageInfo& info, const Page& page) override
    {
        const OwnExr* given = std::any_cast<OwnExr>(&info.own);
        OwnExr own = given ? *given : headerFor(info);
        cv::Mat pixels = info.isFloat() ? asFloats(page.pixels, info, CV_32F) : page.pixels;
        for (int channel = 0; info.alpha >= 0 && !info.isPremultiplied && channel < info.colourChannels(); channel++)
            copyChannel(channelOf(pixels, channel).mul(channelOf(pixels, info.alpha)), 0, pixels, channel);

        // The library converts no samples when it writes, so each channel goes in its own type.
        Imf::FrameBuffer buffer;
        std::vector<cv::Mat> planes(own.names.size());
        for (size_t i = 0; i < planes.size(); i++)
        {
            const Imf::PixelType type = own.header.channels()[own.names[i]].type;
            channelOf(pixels, int(i)).convertTo(planes[i], type == Imf::HALF ? CV_16F : pixels.depth());
            buffer.insert(own.names[i], Imf::Slice::Make(type, planes[i].data, own.header.dataWindow(),
                                                         planes[i].elemSize(), planes[i].step));
        }
        Imf::StdOSStream stream;
        callExr([&] {
            Imf::OutputFile encoder(stream, own.header);
            encoder.setFrameBuffer(buffer);
            encoder.writePixels(info.size.height);
        });
        file.append(stream.str());
    }

private:
    static OwnExr headerFor(const PageInfo& info)
    {
        OwnExr own{Imf::Header(info.size.width, info.size.height), {}};
        const Imf::PixelType type = info.depth == CV_32F ? Imf::FLOAT : info.depth == CV_16F ? Imf::HALF : Imf::UINT;
        const bool isPicture = info.colour == Colour::rgb || info.channels == 1 + int(info.alpha >= 0);
        for (int channel = 0; channel < info.channels; channel++)
        {
            if (channel == info.alpha)
                own.names.emplace_back("A");
            else if (isPicture && channel < info.colourChannels())
                own.names.emplace_back(1, info.colour == Colour::rgb ? "RGB"[channel] : 'Y');
            else
                own.names.push_back(cv::format("band%03d", channel + 1));
            own.header.channels().insert(own.names.back(), Imf::Channel(type));
        }
        return own;
    }

    ReplacementFile& file;
};

constexpr auto openExr = openWith<ExrReader>;
constexpr auto createExr = createWith<ExrWriter>;

#else

constexpr const char* withoutOpenExr = "EXR needs OpenEXR, and this xfilter was built without it";

std::unique_ptr<ImageReader> openExr(const std::string&, const ReadOptions&)
{
    throw std::runtime_error(withoutOpenExr);
}
std::unique_ptr<ImageWriter> createExr(ReplacementFile&, const OutputPlan&)
{
    throw std::runtime_error(withoutOpenExr);
}

#endif

} // namespace

const Format exrFormat{[](std::string_view start) { return startsWith(start, "v/1\x01"); },
                       {".exr"},
                       holdsBands | holdsPremultiplied,
                       openExr,
                       createExr};

} // namespace xfilter_app
