// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "stack_job.hpp"

#include <opencv2/xfilter.hpp>

#include "holes.hpp"
#include "input_file.hpp"
#include "likeness.hpp"
#include "messages.hpp"

namespace xfilter_app {
namespace {

namespace xf = cv::xfilter;

//! Those rows in floats, with NaN at the holes.
cv::Mat withNanHoles(const PageInfo& info, const Page& page, cv::Range rows)
{
    const Page band{page.pixels.rowRange(rows), page.mask.empty() ? cv::Mat() : page.mask.rowRange(rows)};
    const Holes holes(info, band);
    cv::Mat values;
    band.pixels.convertTo(values, info.depth == CV_32S || info.depth == CV_64F ? CV_64F : CV_32F);
    for (int channel = 0; channel < info.channels && !holes.empty(); channel++)
        copyChannel(channelOf(values, channel).setTo(NAN, holes.planes()[channel % holes.planes().size()] == 0), 0,
                    values, channel);
    return values;
}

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
                {
                    Page page = medianOfLine(i);
                    results[i].afterFilter(page);
                    whileWriting(options.output, [&] { writer.write(results[i].written, page); });
                }
            },
            [&] {
                results.clear();
                first.reader.reset();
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
                const PageInfo info = file.conversionFor(index).filtered;
                likenesses[i].check(info, cv::format("page %d of ", index + 1) + file.path);
                hasHoles |= info.mayHaveHoles();
                if (info.mayHaveHoles() && info.sampleFlags != 0)
                    throw std::runtime_error("stack cannot leave out the holes of unsigned 32-bit or 64-bit integers");
            }
    }

    Page medianOfLine(size_t line)
    {
        const PageInfo& info = results[line].filtered;
        int count = 0;
        for (const std::vector<Line>& lines : linesOfFiles)
            count += int(lines[line].size());
        // Frames that outgrow the memory are read once for each band of rows.
        const double share = availableMemory() / 4 / (info.bytes() * count * (hasHoles ? 4 : 1));
        const int bandRows = int(std::clamp<double>(share * info.size.height, 1, info.size.height));

        InputPage own;
        InputFile(first.source, options, output).read(linesOfFiles[0][line][0], own);
        const Page& result = own.page;
        for (int top = 0; top < info.size.height; top += bandRows)
        {
            const cv::Range rows(top, std::min(top + bandRows, info.size.height));
            const std::vector<cv::Mat> frames = readBand(line, rows, count);
            output.timed(double(count) * frames[0].total(), [&] {
                storeMedians(frames, info,
                             {result.pixels.rowRange(rows), info.hasMask ? result.mask.rowRange(rows) : cv::Mat()});
            });
        }
        return result;
    }

    std::vector<cv::Mat> readBand(size_t line, cv::Range rows, int count)
    {
        std::vector<cv::Mat> frames;
        const Progress progress(count);
        forEachFile([&](const InputFile& file, size_t number) {
            InputPage input;
            for (const int index : linesOfFiles[number][line])
            {
                progress.show(int(frames.size()));
                file.read(index, input);
                frames.push_back(hasHoles ? withNanHoles(input.conversion->filtered, input.page, rows)
                                          : input.page.pixels.rowRange(rows).clone());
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
