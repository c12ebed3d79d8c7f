// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "stack_job.hpp"

#include <future>

#include <opencv2/xfilter.hpp>

#include "bands.hpp"
#include "holes.hpp"
#include "input_file.hpp"
#include "likeness.hpp"
#include "messages.hpp"

namespace xfilter_app {
namespace {

namespace xf = cv::xfilter;

//! In floats, with NaN at the holes.
cv::Mat withNanHoles(const PageInfo& info, const Page& band)
{
    const Holes holes(info, band);
    cv::Mat values;
    band.pixels.convertTo(values, info.depth == CV_32S || info.depth == CV_64F ? CV_64F : CV_32F);
    for (int channel = 0; channel < info.channels && !holes.empty(); channel++)
        copyChannel(channelOf(values, channel).setTo(NAN, holes.planeOf(channel) == 0), 0, values, channel);
    return values;
}

//! The same rows of each frame.
struct Frames
{
    std::vector<cv::Mat> all;
    Page first; //!< as its file has it
};

class StackJob
{
public:
    explicit StackJob(const Options& wishes)
        : options(wishes), output(options), first(options.inputs[0], options, output)
    {
        char axis = 0;
        const std::vector<Line> lines = first.lines(axis);
        output.setPages(int(lines.size()));
        for (const Line& line : lines)
            results.push_back(first.conversionOf(
                whileReading(first.path,
                             [&] { return first.reader->describeCollapsed(line[0], axis, output.plan.pages); }),
                line[0]));
        for (const Conversion& result : results)
        {
            output.losses.insert(result.losses.begin(), result.losses.end());
            likenesses.emplace_back(result.filtered, options.ignoresPlace);
        }
        output.notes = first.reader->notes;
        output.planSidecars(&first.sidecars, results[0].filtered);
        output.plan.describe = [this](int index) { return results[index].written; };
        forEachFile([&](const InputFile& file, size_t) { check(file, linesOfFiles.emplace_back(file.lines(axis))); });
    }

    void run()
    {
        output.write(
            [&](ImageWriter& writer) {
                for (size_t i = 0; i < results.size(); i++)
                    writeMedians(i, writer);
            },
            [&] {
                results.clear();
                first.close();
            });
    }

private:
    //! One at a time, since there may be thousands. A reader of one page serves only once.
    template <typename Visit> void forEachFile(Visit visit)
    {
        for (size_t i = 0; i < options.inputs.size(); i++)
        {
            const InputFile file(i < sources.size() ? sources[i]
                                 : i == 0           ? first.source
                                                    : options.inputs[i],
                                 options, output);
            sources.resize(std::max(sources.size(), i + 1), file.source);
            visit(file, i);
        }
    }

    void check(const InputFile& file, const std::vector<Line>& lines)
    {
        if (lines.size() != results.size())
            throw std::runtime_error(
                cv::format("%s has %d channels or other images side by side, and the first file %d", file.path.c_str(),
                           int(lines.size()), int(results.size())));
        for (size_t i = 0; i < lines.size(); i++)
            for (const int index : lines[i])
            {
                const Conversion conversion = file.conversionFor(index);
                const PageInfo& info = conversion.filtered;
                const int stored = mayStream(options, info) ? file.rowsOfBlock(index, conversion) : 0;
                blockRows = stored == 0 || blockRows == 0 ? 0 : std::max(blockRows, stored);
                likenesses[i].check(info, cv::format("page %d of ", index + 1) + file.path);
                hasHoles |= info.mayHaveHoles();
                if (info.mayHaveHoles() && info.sampleFlags != 0)
                    throw std::runtime_error("stack cannot leave out the holes of unsigned 32-bit or 64-bit integers");
            }
    }

    void writeMedians(size_t line, ImageWriter& writer)
    {
        const PageInfo& info = results[line].filtered;
        const int height = info.size.height;
        int count = 0;
        for (const std::vector<Line>& lines : linesOfFiles)
            count += int(lines[line].size());
        // Frames that cannot be streamed, and outgrow the memory, are read whole for each band of rows.
        const double share = availableMemory() / 4 / (info.bytes() * count * (hasHoles ? 4 : 1));
        int bandRows = int(std::clamp<double>(share * height, 1, height));
        if (blockRows > 0)
            bandRows = std::min(bandRows, wholeBlocks({0, rowsOfBand(options, info, 0)}, blockRows, height).end);
        const bool writesRows = output.takesRows(results[line].written);
        if (!writesRows)
            whileWriting(options.output, [&] { checkMemory(info, info.size); });

        Progress progress(count, count > 1 || bandRows < height);
        const auto read = [&](int top) {
            const cv::Range rows(top, top + std::min(bandRows, height - top));
            return readBand(line, rows, [&](size_t frame) {
                const double done = (double(top) * count + double(frame) * rows.size()) / height;
                progress.show(int(done), done - int(done));
            });
        };
        const auto write = [&](Page rows) {
            results[line].afterFilter(rows);
            whileWriting(options.output, [&] { writer.write(results[line].written, rows); });
        };
        // While one band of streamed frames is filtered, the next is read and the last is written.
        const std::launch launch =
            blockRows > 0 && output.plan.threads > 1 ? std::launch::async : std::launch::deferred;
        std::future<Frames> reading = std::async(launch, read, 0);
        std::future<void> writing;
        Page whole;
        for (int top = 0; top < height;)
        {
            const Frames frames = reading.get();
            top += frames.first.pixels.rows;
            if (top < height)
                reading = std::async(launch, read, top);
            output.timed(double(count) * frames.all[0].total(), [&] { storeMedians(frames.all, info, frames.first); });
            if (!writesRows)
            {
                whole.pixels.push_back(frames.first.pixels);
                whole.mask.push_back(frames.first.mask);
                continue;
            }
            if (writing.valid())
                writing.get();
            writing = std::async(launch, write, frames.first);
        }
        writesRows ? writing.get() : write(whole);
    }

    Frames readBand(size_t line, cv::Range rows, const std::function<void(size_t)>& report)
    {
        Frames frames;
        forEachFile([&](const InputFile& file, size_t number) {
            Page page;
            for (const int index : linesOfFiles[number][line])
            {
                report(frames.all.size());
                const Conversion conversion = file.conversionFor(index);
                file.readRows(index, conversion, blockRows > 0 ? rows : cv::Range::all(), page);
                const Page band = page.part(blockRows > 0 ? cv::Range::all() : rows);
                if (frames.all.empty())
                    frames.first = {band.pixels.clone(), band.mask.clone()};
                frames.all.push_back(hasHoles ? withNanHoles(conversion.filtered, band) : band.pixels.clone());
            }
        });
        return frames;
    }

    //! `band` holds the first frame, whose holes stay where no frame has a sample.
    void storeMedians(const std::vector<cv::Mat>& frames, const PageInfo& info, Page band) const
    {
        int flags = options.flags | info.sampleFlags;
        if (info.isReversed && (flags & xf::MEDIAN_MEAN) == 0)
            flags ^= xf::MEDIAN_LOWER;
        if (!hasHoles)
            return xf::medianOfFrames(frames, band.pixels, flags);

        cv::Mat medians, samples;
        xf::medianOfFrames(frames, medians, flags & ~xf::NAN_PROPAGATE);
        medians.convertTo(medians, CV_64F);
        const cv::Mat isThere = cv::Mat(medians.reshape(1) >= -HUGE_VAL).reshape(info.channels);
        for (double& median : cv::Mat_<double>(medians.reshape(1)))
            median = info.isFloat() ? median : std::floor(median);
        medians.convertTo(samples, info.depth);
        Holes(info, band).avoidIn(samples);
        movable(samples).reshape(1).copyTo(movable(band.pixels).reshape(1), isThere.reshape(1));
        if (info.hasMask)
            band.mask |= channelOf(isThere, 0);
    }

    const Options& options;
    OutputFile output;
    InputFile first;
    std::vector<std::string> sources; //!< where each file's bytes are
    std::vector<std::vector<Line>> linesOfFiles;
    std::vector<Conversion> results;
    std::vector<Likeness> likenesses; //!< of each result's frames
    bool hasHoles = false;
    int blockRows = 1; //!< the most that any frame stores together, or 0 if they are read whole
};

} // namespace

void runStackJob(const Options& options)
{
    if (std::error_code error; !options.isForced && std::filesystem::exists(pathOf(options.output), error))
        throw std::runtime_error(options.output +
                                 " exists, and as the last name it is the output; --force replaces it");
    StackJob(options).run();
}

} // namespace xfilter_app
