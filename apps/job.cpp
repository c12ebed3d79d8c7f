// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "job.hpp"

#include <future>
#include <iostream>

#include <opencv2/xfilter.hpp>

#include "contact_sheet.hpp"
#include "conversion.hpp"
#include "mask_file.hpp"
#include "messages.hpp"
#include "page_filter.hpp"

namespace xfilter_app {
namespace {

//! Smaller pages are done before another thread has started.
constexpr double minOverlappedBytes = 1 << 17;

class Job
{
public:
    explicit Job(const Options& wishes)
        : options(wishes), isSheet(options.command == Command::compare),
          source(whileReading(options.input, [&] { return seekable(options.input); })),
          from(*whileReading(options.input, [&] { return &formatOfFile(source); }))
    {
        plan.input = options.input;
        plan.output = options.output;
        plan.extension = cv::toLowerCase(std::filesystem::path(options.output).extension().string());
        plan.compression = options.compression;
        plan.quality = options.quality;
        plan.threads = cv::getNumThreads();
        to = &formatOfExtension(plan.extension);
        if (!options.compression.empty() && to != &tiffFormat)
            throw std::invalid_argument("--compression is for TIFF, and OUT is none");
        if (!options.hdus.empty() && &from != &fitsFormat)
            throw std::invalid_argument("--hdu is for FITS, and IN is none");
        reader = whileReading(options.input, [&] {
            return from.open(source, {isSheet ? nullptr : to, options.averages(), options.nodata, options.hdus});
        });
        plan.pages = isSheet ? 1 : reader->pages();
    }

    void run()
    {
        if (isSheet)
            return drawSheet();
        if (plan.pages > 1 && (to->holds & holdsPages) == 0)
            whileWriting(options.output, [&] { failCannotHold(plan, cv::format("%d pages", plan.pages)); });
        openMask();
        for (int index = 0; index < plan.pages; index++)
            check(index, conversionFor(index));
        plan.describe = [this](int index) { return conversionFor(index).written; };
        writeWith([this](ImageWriter& writer) { filterPages(writer); });
    }

private:
    Conversion conversionFor(int index) const
    {
        const PageInfo info = whileReading(options.input, [&] { return reader->describe(index); });
        return whileWriting(options.output, [&] { return Conversion(info, from, *to, plan); });
    }

    void openMask()
    {
        if (options.mask.empty())
            return;
        masks.emplace(options.mask);
        if (masks->pages() == plan.pages && plan.pages > 1)
            return;
        if (masks->pages() > 1)
            notes += cv::format("the mask has %d pages and the input %d, so its first page masks all", masks->pages(),
                                plan.pages);
        commonMask = masks->read(0);
        masks.reset();
    }

    void check(int index, const Conversion& conversion)
    {
        const PageInfo& info = conversion.filtered;
        if (!options.nodata.empty() && !parseSample(options.nodata, info))
            throw std::invalid_argument("--nodata: " + options.nodata + " is no sample of " + info.describeSamples());
        const cv::Size mask = masks ? masks->sizeOf(index) : commonMask.size();
        if (!options.mask.empty() && mask != info.size)
            throw std::runtime_error(cv::format("mask is %dx%d; it must have the size of the page, %dx%d", mask.width,
                                                mask.height, info.size.width, info.size.height));
        losses.insert(conversion.losses.begin(), conversion.losses.end());
        largestPage = std::max(largestPage, info.bytes());
    }

    void writeWith(const std::function<void(ImageWriter&)>& writePages)
    {
        std::optional<ReplacementFile> file;
        const std::unique_ptr<ImageWriter> writer =
            whileWriting(options.output, [&] { return to->create(file.emplace(options.output, options.input), plan); });
        writePages(*writer);
        whileWriting(options.output, [&] {
            writer->finish();
            file->commit();
        });

        losses.insert(writer->losses.begin(), writer->losses.end());
        std::string list;
        for (const std::string& name : losses)
            list += (list.empty() ? options.output + " lacks " : "; ") + name;
        if (!list.empty() || !notes.empty())
            say("warning: " + list + (list.empty() || notes.empty() ? "" : "; and ") + notes);
        if (options.reportsTime)
            std::cout << cv::format("%.3f ms, %.1f MPix/s (%s, threads: %d)\n", meter.getTimeMilli(),
                                    pixels / meter.getTimeMicro(), cv::xfilter::getInstructionSet().c_str(),
                                    cv::getNumThreads());
    }

    //! While one page is filtered, the next is read and the last is written.
    void filterPages(ImageWriter& writer)
    {
        struct Input
        {
            std::optional<Conversion> conversion;
            Page page;
            cv::Mat mask;
        };
        Input inputs[2];
        Page outputs[2];
        const auto read = [&](int index) {
            Input& input = inputs[index % 2];
            input.conversion.emplace(conversionFor(index));
            whileReading(options.input, [&] { reader->read(index, input.page); });
            input.conversion->beforeFilter(input.page);
            input.mask = masks ? masks->read(index) : commonMask;
        };
        const auto write = [&](int index, const PageInfo& info) {
            whileWriting(options.output, [&] { writer.write(info, outputs[index % 2]); });
        };

        const bool overlaps = plan.pages > 1 && plan.threads > 1 && largestPage >= minOverlappedBytes;
        const std::launch launch = overlaps ? std::launch::async : std::launch::deferred;
        const Progress progress(plan.pages);
        std::future<void> reading = std::async(launch, read, 0), writing;
        for (int index = 0; index < plan.pages; index++)
        {
            progress.show(index);
            reading.get();
            if (index + 1 < plan.pages)
                reading = std::async(launch, read, index + 1);
            const Input& input = inputs[index % 2];
            meter.start();
            filterPage(options, input.conversion->filtered, input.page, input.mask, outputs[index % 2]);
            meter.stop();
            pixels += double(input.page.pixels.total());
            input.conversion->afterFilter(outputs[index % 2]);
            if (writing.valid())
                writing.get();
            writing = std::async(launch, write, index, input.conversion->written);
        }
        writing.get();
    }

    //! The sheet is a new picture, and takes no metadata.
    void drawSheet()
    {
        PageInfo info;
        Page page;
        whileReading(options.input, [&] {
            info = reader->describe(0);
            reader->read(0, page);
        });
        if (info.sampleFlags != 0)
            throw std::runtime_error("compare cannot take " + info.describeSamples());
        const Format anyPicture{nullptr, {}, 0, nullptr, nullptr};
        // Only the first channels are shown, so others are no reason to refuse.
        info.colour = info.colour == Colour::other ? Colour::grey : info.colour;
        info.channels = std::min(info.channels, info.colourChannels() + int(info.alpha == info.colourChannels()));
        Conversion(info, from, anyPicture, plan).beforeFilter(page);
        meter.start();
        Page sheet{withRedAndBlueSwapped(drawContactSheet(withRedAndBlueSwapped(page.pixels), options.comparedSizes)),
                   {}};
        meter.stop();
        pixels = double(page.pixels.total());

        PageInfo drawn;
        drawn.size = sheet.pixels.size();
        drawn.channels = sheet.pixels.channels();
        drawn.colour = drawn.channels == 3 ? Colour::rgb : Colour::grey;
        plan.describe = [&](int) { return drawn; };
        writeWith([&](ImageWriter& writer) { whileWriting(options.output, [&] { writer.write(drawn, sheet); }); });
    }

    const Options& options;
    const bool isSheet;
    const std::string source; //!< where IN's bytes are
    const Format& from;
    const Format* to = nullptr;
    OutputPlan plan;
    std::unique_ptr<ImageReader> reader;
    std::optional<MaskFile> masks; //!< if each page has its own
    cv::Mat commonMask;
    Losses losses;
    std::string notes;
    cv::TickMeter meter;
    double pixels = 0, largestPage = 0;
};

} // namespace

void runJob(Options options)
{
    if (options.threads > 0)
        cv::setNumThreads(std::min(options.threads, cv::getNumberOfCPUs()));
    if (!options.footprintFile.empty())
    {
        MaskFile file(options.footprintFile);
        if (file.pages() > 1)
            throw std::runtime_error(cv::format("the footprint has %d pages; it must have one", file.pages()));
        options.footprint = file.read(0);
    }
    Job(options).run();
}

} // namespace xfilter_app
