// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "job.hpp"

#include <future>

#include "../src/api/thread_limit.hpp"
#include "contact_sheet.hpp"
#include "mask_file.hpp"
#include "messages.hpp"
#include "page_filter.hpp"
#include "slabs.hpp"
#include "stack_job.hpp"

namespace xfilter_app {
namespace {

//! Smaller pages are done before another thread has started.
constexpr double minOverlappedBytes = 1 << 17;

class Job
{
public:
    explicit Job(const Options& wishes) : options(wishes), output(options), input(options.inputs[0], options, output) {}

    void run()
    {
        if (options.command == Command::compare)
            return drawSheet();
        output.setPages(input.reader->pages());
        output.notes = input.reader->notes;
        output.planSidecars(&input.sidecars, input.conversionFor(0).filtered);
        openMask();
        for (int index = 0; index < output.plan.pages; index++)
            check(index, input.conversionFor(index));
        output.plan.describe = [this](int index) { return input.conversionFor(index).written; };
        if (options.spansPages())
            slabs.emplace(options, input, output, [this](int index, InputPage& page) { read(index, page); });
        write([this](ImageWriter& writer) { slabs ? filterSlabs(writer) : filterPages(writer); });
    }

private:
    void openMask()
    {
        if (options.mask.empty())
            return;
        masks.emplace(options.mask, options.maskHdu, options.invertsMask);
        const int pages = output.plan.pages;
        if (masks->pages() == pages && pages > 1)
            return;
        if (masks->pages() > 1)
            output.notes.insert(cv::format("the mask has %d pages and the input %d, so its first page masks all",
                                           masks->pages(), pages));
        commonMask = masks->read(0);
        masks.reset();
    }

    void check(int index, const Conversion& conversion)
    {
        const PageInfo& info = conversion.filtered;
        const cv::Size mask = masks ? masks->sizeOf(index) : commonMask.size();
        if (!options.mask.empty() && mask != info.size)
            throw std::runtime_error(cv::format("mask is %dx%d; it must have the size of the page, %dx%d", mask.width,
                                                mask.height, info.size.width, info.size.height));
        output.losses.insert(conversion.losses.begin(), conversion.losses.end());
        largestPage = std::max(largestPage, info.bytes());
    }

    void read(int index, InputPage& page)
    {
        input.read(index, page);
        page.mask = masks ? masks->read(index) : commonMask;
    }

    void write(const std::function<void(ImageWriter&)>& writePages)
    {
        output.write(writePages, [this] {
            input.reader.reset();
            masks.reset();
        });
    }

    //! While one page is filtered, the next is read and the last is written.
    void filterPages(ImageWriter& writer)
    {
        InputPage inputs[2];
        Page outputs[2];
        const auto readPage = [&](int index) { read(index, inputs[index % 2]); };
        const auto writePage = [&](int index, const PageInfo& info) {
            whileWriting(options.output, [&] { writer.write(info, outputs[index % 2]); });
        };

        const int pages = output.plan.pages;
        const bool overlaps = pages > 1 && output.plan.threads > 1 && largestPage >= minOverlappedBytes;
        const std::launch launch = overlaps ? std::launch::async : std::launch::deferred;
        const Progress progress(pages);
        std::future<void> reading = std::async(launch, readPage, 0), writing;
        for (int index = 0; index < pages; index++)
        {
            progress.show(index);
            reading.get();
            if (index + 1 < pages)
                reading = std::async(launch, readPage, index + 1);
            const InputPage& own = inputs[index % 2];
            output.timed(double(own.page.pixels.total()), [&] {
                filterPage(options, own.conversion->filtered, own.page, own.mask, outputs[index % 2]);
            });
            own.conversion->afterFilter(outputs[index % 2]);
            if (writing.valid())
                writing.get();
            writing = std::async(launch, writePage, index, own.conversion->written);
        }
        writing.get();
    }

    void filterSlabs(ImageWriter& writer)
    {
        const Progress progress(output.plan.pages);
        for (int index = 0; index < output.plan.pages; index++)
        {
            progress.show(index);
            const Conversion conversion = input.conversionFor(index);
            Page page = slabs->resultFor(index);
            conversion.afterFilter(page);
            whileWriting(options.output, [&] { writer.write(conversion.written, page); });
        }
    }

    //! The sheet is a new picture, and takes no metadata.
    void drawSheet()
    {
        PageInfo info;
        Page page;
        whileReading(input.path, [&] {
            info = input.reader->describe(0);
            input.reader->read(0, page);
        });
        info.own.reset();
        if (info.sampleFlags != 0)
            throw std::runtime_error("compare cannot take " + info.describeSamples());
        const Format anyPicture{nullptr, {}, 0, nullptr, nullptr};
        // Only the first channels are shown, so others are no reason to refuse.
        info.colour = info.colour == Colour::other ? Colour::grey : info.colour;
        info.channels = std::min(info.channels, info.colourChannels() + int(info.alpha == info.colourChannels()));
        Conversion(info, input.format, anyPicture, output.plan).beforeFilter(page);
        Page sheet;
        output.timed(double(page.pixels.total()), [&] {
            sheet.pixels =
                withRedAndBlueSwapped(drawContactSheet(withRedAndBlueSwapped(page.pixels), options.comparedSizes));
        });

        PageInfo drawn;
        drawn.size = sheet.pixels.size();
        drawn.channels = sheet.pixels.channels();
        drawn.colour = drawn.channels == 3 ? Colour::rgb : Colour::grey;
        output.plan.describe = [&](int) { return drawn; };
        output.planSidecars(nullptr, drawn);
        write([&](ImageWriter& writer) { whileWriting(options.output, [&] { writer.write(drawn, sheet); }); });
    }

    const Options& options;
    OutputFile output;
    InputFile input;
    std::optional<Slabs> slabs;
    std::optional<MaskFile> masks; //!< if each page has its own
    cv::Mat commonMask;
    double largestPage = 0;
};

} // namespace

void runJob(Options options)
{
    if (options.threads > 0)
        cv::setNumThreads(std::min(options.threads, cv::getNumberOfCPUs()));
    else
        cv::xfilter::obeyThreadLimits();
    if (!options.footprintFile.empty())
    {
        MaskFile file(options.footprintFile);
        if (file.pages() > 1)
            throw std::runtime_error(cv::format("the footprint has %d pages; it must have one", file.pages()));
        options.footprint = file.read(0);
    }
    options.command == Command::stack ? runStackJob(options) : Job(options).run();
}

} // namespace xfilter_app
