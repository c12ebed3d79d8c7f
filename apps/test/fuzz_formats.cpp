// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// A libFuzzer target for the parsers that are ours: it reads a file, and writes it back and as another format.
// scripts/fuzz builds and runs it.

#include <fstream>

#include <unistd.h>

#include "../conversion.hpp"
#include "../formats/opencv_codecs.hpp"

namespace xfilter_app {

//! OpenCV's decoders are not ours, so they know no file here.
const OpenCvCodecs* xfilterOpenCvCodecs()
{
    static constexpr OpenCvCodecs codecs{
        [](const std::string&) { return false; }, [](const std::string&) { return false; },
        [](const std::string&) { return size_t(1); }, [](const std::string&) { return cv::Mat(); }, nullptr};
    return &codecs;
}

namespace {

void copyFile(const std::string& path, const Format& from, const std::string& extension)
{
    const Format& to = formatOfExtension(extension);
    const std::unique_ptr<ImageReader> reader = from.open(path, {&to, false, {}, {}});
    OutputPlan plan;
    plan.input = path;
    plan.output = path + extension;
    plan.extension = extension;
    plan.pages = (to.holds & holdsPages) != 0 ? std::min(reader->pages(), 3) : 1;
    const auto conversionFor = [&](int index) { return Conversion(reader->describe(index), from, to, plan); };
    plan.describe = [&](int index) { return conversionFor(index).written; };
    for (int index = 0; index < plan.pages; index++)
        if (plan.describe(index).bytes() > 1 << 20)
            return;

    ReplacementFile file(plan.output, path);
    const std::unique_ptr<ImageWriter> writer = to.create(file, plan);
    for (int index = 0; index < plan.pages; index++)
    {
        const Conversion conversion = conversionFor(index);
        Page page;
        reader->read(index, page);
        conversion.beforeFilter(page);
        conversion.afterFilter(page);
        if (page.pixels.size() != conversion.written.size || page.pixels.type() != conversion.written.type())
            std::abort();
        writer->write(conversion.written, page);
    }
    writer->finish();
}

} // namespace
} // namespace xfilter_app

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    using namespace xfilter_app;
    const std::string path = "input-" + std::to_string(getpid());
    std::ofstream(path, std::ios::binary).write(reinterpret_cast<const char*>(data), std::streamsize(size));
    for (const bool keepsFormat : {true, false})
        try
        {
            const Format& from = formatOfFile(path);
            copyFile(path, from,
                     keepsFormat && !from.extensions.empty() ? from.extensions[0]
                     : &from == &tiffFormat                  ? ".png"
                                                             : ".tif");
        }
        catch (const std::runtime_error&)
        {
            continue; // a refusal
        }
    return 0;
}
