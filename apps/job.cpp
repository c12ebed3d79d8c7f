// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "job.hpp"

#include <future>

#include "../src/api/thread_limit.hpp"
#include "bands.hpp"
#include "contact_sheet.hpp"
#include "mask_file.hpp"
#include "messages.hpp"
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
        if (masks->pages() > 1 && masks->pages() != pages)
            throw std::runtime_error(cv::format("the mask has %d pages; it must have one, or as many as the input, %d",
                                                masks->pages(), pages));
    }

    int maskPageFor(int index) const { return masks->pages() == output.plan.pages ? index : 0; }

    cv::Mat maskOf(int index, cv::Range rows) { return masks ? masks->read(maskPageFor(index), rows) : cv::Mat(); }

    void check(int index, const Conversion& conversion)
    {
        const PageInfo& info = conversion.filtered;
        if (const cv::Size mask = masks ? masks->sizeOf(maskPageFor(index)) : info.size; mask != info.size)
            throw std::runtime_error(cv::format("mask is %dx%d; it must have the size of the page, %dx%d", mask.width,
                                                mask.height, info.size.width, info.size.height));
        output.losses.insert(conversion.losses.begin(), conversion.losses.end());
        largestPage = std::max(largestPage, info.bytes());
    }

    void read(int index, InputPage& page)
    {
        input.read(index, page);
        page.mask = maskOf(index, cv::Range::all());
    }

    void write(const std::function<void(ImageWriter&)>& writePages)
    {
        output.write(writePages, [this] {
            input.close();
            masks.reset();
        });
    }

    //! While one page or band is filtered, the next is read and the last is written.
    void filterPages(ImageWriter& writer)
    {
        BandReader reader(options, input, output, [this](int index, cv::Range rows) { return maskOf(index, rows); });
        Band inputs[2];
        Page outputs[2];
        const auto readBand = [&](int turn) { return reader.next(inputs[turn]); };
        const auto writeBand = [&](int turn, const std::shared_ptr<const Conversion>& conversion, int rows,
                                   bool isEmpty) {
            whileWriting(options.output, [&] {
                if (isEmpty)
                    return writeEmptyRows(writer, conversion->written, rows);
                writer.write(conversion->written, outputs[turn]);
            });
        };

        const int pages = output.plan.pages;
        const bool hasSteps = pages > 1 || largestPage > maxWholePageBytes || options.bandRows > 0;
        const bool overlaps = hasSteps && output.plan.threads > 1 && largestPage >= minOverlappedBytes;
        const std::launch launch = overlaps ? std::launch::async : std::launch::deferred;
        Progress progress(pages, hasSteps);
        std::future<bool> reading = std::async(launch, readBand, 0);
        std::future<void> writing;
        for (int turn = 0; reading.get(); turn ^= 1)
        {
            reading = std::async(launch, readBand, turn ^ 1);
            const Band& own = inputs[turn];
            const cv::Size size = own.conversion->filtered.size;
            progress.show(own.index, double(own.top) / size.height);
            output.timed(double(size.width) * own.rows.size(), [&] { filterBand(options, own, outputs[turn]); });
            if (!own.columns.empty())
                own.conversion->afterFilter(outputs[turn]);
            if (writing.valid())
                writing.get();
            writing = std::async(launch, writeBand, turn, own.conversion, own.rows.size(), own.columns.empty());
        }
        writing.get();
    }

    void filterSlabs(ImageWriter& writer)
    {
        Progress progress(output.plan.pages, output.plan.pages > 1);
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
    std::optional<MaskFile> masks;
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
