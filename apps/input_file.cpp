// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "input_file.hpp"

#include "messages.hpp"

namespace xfilter_app {

InputFile::InputFile(const std::string& name, const Options& wishes, const OutputFile& out)
    : path(name), source(whileReading(path, [&] { return seekable(path); })),
      format(*whileReading(path, [&] { return &formatOfFile(source); })), sidecars(path), options(wishes), output(out)
{
    if (!options.hdus.empty() && &format != &fitsFormat)
        throw std::invalid_argument("--hdu is for FITS, and IN is none");
    const Format* target = options.command == Command::compare ? nullptr : &output.format;
    reader = whileReading(path, [&] {
        return format.open(source, {target, options.averages(), options.nodata, options.hdus,
                                    options.inputs.size() > 1 && options.axis == 0, sidecars.bandNodata(options)});
    });
}

Conversion InputFile::conversionFor(int index) const
{
    return conversionOf(whileReading(path, [&] { return reader->describe(index); }), index);
}

Conversion InputFile::conversionOf(PageInfo stored, int index) const
{
    // To GDAL, further pages are other images; but the planes of FITS are bands.
    const bool hasSidecars = index == 0 && &format != &fitsFormat;
    if (hasSidecars && sidecars.givePlace())
        stored.orientation = 1;
    Conversion conversion =
        whileWriting(options.output, [&] { return Conversion(stored, format, output.format, output.plan); });
    if (hasSidecars)
        sidecars.explain(conversion, options, output.format);
    if (!options.nodata.empty() && !parseSample(options.nodata, conversion.filtered))
        throw std::invalid_argument("--nodata: " + options.nodata + " is no sample of " +
                                    conversion.filtered.describeSamples());
    if (const std::string difference = options.difference(); !difference.empty())
        conversion.takeDifferences(difference, !options.isMorphology(), output.holdsFloats());
    if (output.marksHolesByNan())
        conversion.markHolesByNan();
    return conversion;
}

void InputFile::read(int index, InputPage& input) const
{
    input.conversion = std::make_shared<Conversion>(conversionFor(index));
    readRows(index, *input.conversion, cv::Range::all(), input.page);
}

int InputFile::rowsOfBlock(int index, const Conversion& conversion) const
{
    return conversion.filtered.orientation == 1 ? whileReading(path, [&] { return reader->rowsOfBlock(index); }) : 0;
}

void InputFile::readRows(int index, const Conversion& conversion, cv::Range rows, Page& page) const
{
    page.mask.release();
    whileReading(path,
                 [&] { rows == cv::Range::all() ? reader->read(index, page) : reader->readRows(index, rows, page); });
    if (conversion.filtered.hasMask)
        sidecars.readMask(conversion.filtered, rows, page);
    conversion.beforeFilter(page);
}

void InputFile::close()
{
    reader.reset();
    sidecars.close();
}

std::vector<Line> InputFile::lines(char& axis) const
{
    const std::vector<Series> series = whileReading(path, [&] { return reader->series(); });
    axis = options.axis != 0 ? options.axis : defaultAxis(series);
    std::vector<Line> found = linesAlong(series, axis, options.command == Command::stack);
    // The pages of a plain stack may be times as well as depths.
    const bool isPlain = series.size() == 1 && series[0].axes.size() == 1;
    if (isPlain && series[0].axes[0].name == 'z')
        return linesAlong(series, axis = 'z', false);
    if (options.axis != 0 && reader->pages() > 1 && int(found.size()) == reader->pages())
        throw std::runtime_error("--axis: " + path + " has no pages along " + axis);
    return found;
}

} // namespace xfilter_app
