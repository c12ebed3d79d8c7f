// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// FITS. The work is in fits/, which is built only with CFITSIO.

#include "bytes.hpp"
#include "fits/fits.hpp"

namespace xfilter_app {

#ifndef XFILTER_WITH_CFITSIO
constexpr const char* withoutCfitsio = "FITS needs CFITSIO, and this xfilter was built without it";

std::unique_ptr<ImageReader> openFits(const std::string&, const ReadOptions&)
{
    throw std::runtime_error(withoutCfitsio);
}

std::unique_ptr<ImageWriter> createFits(ReplacementFile&, const OutputPlan&)
{
    throw std::runtime_error(withoutCfitsio);
}
#endif

// No other format that we read is commonly gzipped.
const Format fitsFormat{
    [](std::string_view start) { return startsWith(start, fitsSignature) || startsWith(start, gzipSignature); },
    {".fits", ".fit", ".fts"},
    holdsPages | holdsBands | holdsScale | holdsNodata,
    openFits,
    createFits};

} // namespace xfilter_app
