// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// PBM, PGM, PPM and PAM. Their largest sample may be any number, and images may follow one another; OpenCV forgets
// both.

#include <charconv>
#include <cmath>
#include <cstring>

#include "bytes.hpp"
#include "format.hpp"

namespace xfilter_app {
namespace {

//! PageInfo::own of these files.
struct OwnNetpbm
{
    std::string comments, tupleType;
};

class NetpbmReader : public ImageReader
{
public:
    NetpbmReader(const std::string& path, const ReadOptions& options) : bytes(readFile(path)), rest(bytes)
    {
        // The format lets images follow one another.
        do
            frames.push_back(readFrame());
        while (skipSpace(nullptr), rest.size() > 2 && netpbmFormat.recognises(rest));
        for (Frame& frame : frames)
            frame.info.nodata = options.nodata;
    }

    int pages() const override { return int(frames.size()); }
    PageInfo describe(int index) const override { return frames[index].info; }

    void read(int index, Page& page) override
    {
        const Frame& frame = frames[index];
        page.pixels.create(frame.info.size, frame.info.type());
        rest = frame.raster;
        if (frame.isBitmap)
            return readBits(frame, page.pixels);
        size_t at = 0;
        changeBits(page.pixels, -1, [&, top = frame.info.largestSample()](auto zero) {
            const uint64_t sample =
                frame.isText ? number(nullptr) : numberAt(frame.raster, sizeof zero * at++, sizeof zero);
            if (sample > top)
                failDamaged("a sample is above its maxval");
            return sample;
        });
    }

private:
    struct Frame
    {
        PageInfo info;
        bool isText = false, isBitmap = false;
        std::string_view raster;
    };

    std::string_view take(size_t length)
    {
        const std::string_view taken = rest.substr(0, length);
        rest.remove_prefix(taken.size());
        return taken;
    }

    void skipSpace(std::string* comments)
    {
        while (take(rest.find_first_not_of(space)), startsWith(rest, "#"))
            if (const std::string_view comment = take(rest.find_first_of("\r\n")); comments)
                comments->append(comment).append("\n");
    }

    std::string_view word(std::string* comments)
    {
        skipSpace(comments);
        if (rest.empty())
            failDamaged();
        return take(rest.find_first_of(" \t\r\n\v\f#"));
    }

    uint64_t number(std::string* comments)
    {
        const std::string_view digits = word(comments);
        uint32_t value = 0;
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
        if (error != std::errc() || end != digits.data() + digits.size())
            failDamaged("it has something else in the place of a number");
        return value;
    }

    bool isBlackInText()
    {
        skipSpace(nullptr);
        const std::string_view digit = take(1);
        if (digit != "0" && digit != "1")
            failDamaged("it has something else in the place of a bit");
        return digit == "1";
    }

    void readBits(const Frame& frame, cv::Mat& pixels)
    {
        const size_t rowBytes = (size_t(pixels.cols) + 7) / 8;
        for (int y = 0; y < pixels.rows; y++)
            for (int x = 0; x < pixels.cols; x++)
            {
                const bool isBlack =
                    frame.isText ? isBlackInText() : (frame.raster[y * rowBytes + x / 8] & (0x80 >> x % 8)) != 0;
                pixels.at<uchar>(y, x) = isBlack ? 0 : UINT8_MAX;
            }
    }

    Frame readFrame()
    {
        const char kind = take(2)[1];
        OwnNetpbm own;
        uint64_t width = 0, height = 0, channels = kind == '3' || kind == '6' ? 3 : 1, top = 0;
        const bool isBitmap = kind == '1' || kind == '4';
        if (kind != '7')
        {
            width = number(&own.comments);
            height = number(&own.comments);
            top = isBitmap ? UINT8_MAX : number(&own.comments);
        }
        for (std::string_view key; kind == '7' && (key = word(&own.comments)) != "ENDHDR";)
            if (key == "TUPLTYPE")
                own.tupleType = word(&own.comments);
            else if (key == "WIDTH" || key == "HEIGHT" || key == "DEPTH" || key == "MAXVAL")
                (key[0] == 'W'   ? width
                 : key[0] == 'H' ? height
                 : key[0] == 'D' ? channels
                                 : top) = number(&own.comments);
            else
                failDamaged("its header has an unknown line");
        if (top < 1 || top > UINT16_MAX || channels < 1 || channels > CV_CN_MAX)
            failDamaged("its maxval or depth is out of range");
        if (startsWith(rest, "#"))
            take(rest.find_first_of("\r\n"));
        take(1);

        Frame frame;
        PageInfo& info = frame.info;
        info.depth = top > UINT8_MAX ? CV_16U : CV_8U;
        info.channels = int(channels);
        info.maxLevel = top == info.largestSample() ? 0 : top;
        const bool isNamed = !own.tupleType.empty();
        info.colour =
            channels >= 3 && (isNamed ? startsWith(own.tupleType, "RGB") : channels <= 4) ? Colour::rgb : Colour::grey;
        if (info.channels == info.colourChannels() + 1 &&
            (!isNamed || own.tupleType.find("_ALPHA") != std::string::npos))
            info.alpha = info.channels - 1;
        frame.isText = kind <= '3';
        frame.isBitmap = isBitmap;
        const double samples = double(width) * double(height) * double(channels);
        const double rasterBytes =
            isBitmap ? std::ceil(double(width) / 8) * double(height) : samples * info.sampleBytes();
        if ((frame.isText ? samples : rasterBytes) > double(rest.size()))
            failDamaged();
        setCheckedSize(info, width, height);
        if (!own.comments.empty())
            info.ownOnly.insert("the comment text");
        info.own = std::move(own);

        frame.raster = rest;
        for (size_t i = 0; frame.isText && i < size_t(samples); i++)
            isBitmap ? isBlackInText() : number(nullptr);
        take(frame.isText ? 0 : size_t(rasterBytes));
        return frame;
    }

    static constexpr const char* space = " \t\r\n\v\f";

    const std::string bytes;
    std::string_view rest;
    std::vector<Frame> frames;
};

class NetpbmWriter : public ImageWriter
{
public:
    NetpbmWriter(ReplacementFile& target, const OutputPlan& plan)
        : file(target), isPam(plan.extension == ".pam"), isBitmap(plan.extension == ".pbm")
    {
        refuseQuality(plan);
        // Few programs read a second image, so only a file that had one gets it.
        if (plan.pages > 1 && plan.describe(0).own.type() != typeid(OwnNetpbm))
            failCannotHold(plan, cv::format("%d pages", plan.pages));
        for (int index = 0; index < plan.pages; index++)
        {
            const PageInfo info = plan.describe(index);
            const bool fitsName = (info.channels == 1 && plan.extension != ".ppm") ||
                                  (info.channels == 3 && plan.extension != ".pgm" && !isBitmap);
            if ((info.depth != CV_8U && info.depth != CV_16U) || (!isPam && (!fitsName || info.alpha >= 0)))
                failCannotHold(plan, info.describeSamples());
        }
    }

    void write(const PageInfo& info, const Page& page) override
    {
        const OwnNetpbm* own = std::any_cast<OwnNetpbm>(&info.own);
        const int top = int(info.largestSample());
        if (isBitmap)
            return file.append("P4\n" + (own ? own->comments : "") +
                               cv::format("%d %d\n", info.size.width, info.size.height) + bitsOf(page.pixels, top));
        file.append((isPam ? "P7\n" : info.channels == 1 ? "P5\n" : "P6\n") + (own ? own->comments : ""));
        if (isPam)
        {
            const bool isPicture = info.channels == info.colourChannels() + int(info.alpha >= 0);
            const std::string usual =
                std::string(info.colour == Colour::rgb ? "RGB" : "GRAYSCALE") + (info.alpha >= 0 ? "_ALPHA" : "");
            file.append(cv::format("WIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE ", info.size.width,
                                   info.size.height, info.channels, top) +
                        (own && !own->tupleType.empty() ? own->tupleType
                         : isPicture                    ? usual
                                                        : "BANDS") +
                        "\nENDHDR\n");
        }
        else
            file.append(cv::format("%d %d\n%d\n", info.size.width, info.size.height, top));
        if (info.depth == CV_16U && !hostIsBigEndian())
            changeBits(page.pixels, -1, [](auto sample) { return sample << 8 | sample >> 8; });
        const cv::Mat whole = page.pixels.isContinuous() ? page.pixels : page.pixels.clone();
        file.append({whole.ptr<char>(), whole.total() * whole.elemSize()});
    }

private:
    static std::string bitsOf(const cv::Mat& pixels, int white)
    {
        const cv::Mat_<uchar> isBlack = pixels == 0;
        if (cv::countNonZero(isBlack | (pixels == white)) != int(pixels.total()))
            throw std::runtime_error(".pbm cannot hold grey levels; use .pgm or .png");
        const size_t rowBytes = (size_t(pixels.cols) + 7) / 8;
        std::string bits(rowBytes * pixels.rows, '\0');
        for (int y = 0; y < pixels.rows; y++)
            for (int x = 0; x < pixels.cols; x++)
                bits[y * rowBytes + x / 8] |= char(isBlack(y, x) & (0x80 >> x % 8));
        return bits;
    }

    ReplacementFile& file;
    const bool isPam, isBitmap;
};

} // namespace

const Format netpbmFormat{
    [](std::string_view start) { return start[0] == 'P' && "1234567"sv.find(start[1]) != std::string_view::npos; },
    {".pgm", ".pbm", ".ppm", ".pnm", ".pam"},
    holdsPages | holdsLevels,
    openWith<NetpbmReader>,
    createWith<NetpbmWriter>};

} // namespace xfilter_app
