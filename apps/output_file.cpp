// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "output_file.hpp"

#include <iostream>

#include <opencv2/xfilter.hpp>

#include "messages.hpp"

namespace xfilter_app {
namespace {

OutputPlan planFor(const Options& options)
{
    OutputPlan plan;
    plan.input = options.inputs.front();
    plan.output = options.output;
    plan.extension = cv::toLowerCase(pathOf(options.output).extension().u8string());
    plan.compression = options.compression;
    plan.quality = options.quality;
    plan.threads = cv::getNumThreads();
    return plan;
}

} // namespace

OutputFile::OutputFile(const Options& wishes)
    : plan(planFor(wishes)), format(formatOfExtension(plan.extension)), options(wishes)
{
    if (!options.compression.empty() && &format != &tiffFormat)
        throw std::invalid_argument("--compression is for TIFF, and OUT is none");
}

void OutputFile::setPages(int pages)
{
    plan.pages = pages;
    if (pages > 1 && (format.holds & holdsPages) == 0)
        whileWriting(options.output, [&] { failCannotHold(plan, cv::format("%d pages", pages)); });
}

bool OutputFile::holdsFloats() const { return &format == &tiffFormat || marksHolesByNan(); }

bool OutputFile::marksHolesByNan() const
{
    return &format == &fitsFormat || &format == &exrFormat || plan.extension == ".pfm";
}

void OutputFile::planSidecars(const Sidecars* input, const PageInfo& first)
{
    sidecars.emplace(input, first, options, format);
    losses.merge(sidecars->losses);
    notes.merge(sidecars->notes);
}

std::optional<std::string> OutputFile::replacedInput() const
{
    for (const std::string& input : options.inputs)
        if (std::error_code error; std::filesystem::equivalent(pathOf(input), pathOf(options.output), error))
            return input;
    return std::nullopt;
}

void OutputFile::takeLosses(const ImageWriter& writer)
{
    losses.insert(writer.losses.begin(), writer.losses.end());
    std::string names;
    for (const Loss& loss : losses)
        if (!loss.isExpendable)
            names += (names.empty() ? "" : "; ") + loss.name;
    if (!names.empty() && replacedInput())
        throw std::runtime_error("cannot replace " + options.output + ", since it would lose " + names +
                                 "; write to another file");
}

void OutputFile::write(const std::function<void(ImageWriter&)>& writePages, const std::function<void()>& closeInputs)
{
    std::optional<ReplacementFile> file;
    const std::string source = replacedInput().value_or(plan.input);
    std::unique_ptr<ImageWriter> writer =
        whileWriting(options.output, [&] { return format.create(file.emplace(options.output, source), plan); });
    takeLosses(*writer);
    writePages(*writer);
    whileWriting(options.output, [&] { writer->finish(); });
    takeLosses(*writer);
    whileWriting(options.output, [&] {
        writer.reset();
        closeInputs();
        for (const std::string& name : file->close())
            losses.insert(name);
    });

    // No file changes before all are whole.
    std::map<std::string, ReplacementFile> others;
    for (const auto& entry : sidecars->written)
        whileWriting(entry.first, [&] {
            ReplacementFile& other = others.try_emplace(entry.first, entry.first, entry.first).first->second;
            other.append(entry.second);
            other.close();
        });
    whileWriting(options.output, [&] { file->commit(); });
    for (auto& entry : others)
        whileWriting(entry.first, [&] { entry.second.commit(); });
    for (const std::string& path : sidecars->removed)
        inContext("cannot remove " + path, [&] { std::filesystem::remove(pathOf(path)); });

    warn();
    if (options.reportsTime)
        std::cout << cv::format("%.3f ms, %.1f MPix/s (%s, threads: %d)\n", meter.getTimeMilli(),
                                pixels / meter.getTimeMicro(), cv::xfilter::getInstructionSet().c_str(),
                                cv::getNumThreads());
}

void OutputFile::warn() const
{
    std::string text;
    for (const Loss& loss : losses)
        text += (text.empty() ? options.output + " lacks " : "; ") + loss.name;
    for (const std::string& note : notes)
        text += (text.empty() ? "" : "; and ") + note;
    if (!text.empty())
        say("warning: " + text);
}

void OutputFile::timed(double pixelCount, const std::function<void()>& filter)
{
    meter.start();
    filter();
    meter.stop();
    pixels += pixelCount;
}

} // namespace xfilter_app
