// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_STAGING_HPP
#define OPENCV_XFILTER_BLOCK_STAGING_HPP

// Arrays between two steps of a filter, which exist for one block at a time.

#include <optional>

#include "block/blocks.hpp"
#include "core/conversion.hpp"

namespace cv::xfilter {

//! Dense and uninitialised.
class ScratchArray : Buffer<uchar>, public Operand
{
public:
    ScratchArray(SampleType sampleType, const PerAxis<int>& extents, int channels = 1);

    using Operand::data;
    const ptrdiff_t count; //!< of samples
};

//! The part of its source that a block reads, as an array of its own.
class StagedInput
{
public:
    //! Fills `to` with a region of the source.
    using Producer = std::function<void(const PerAxis<Range>& region, const Operand& to)>;

    //! By default the samples are the source's, converted. A `maskProducer` replaces the block's mask.
    StagedInput(const WindowCall& block, SampleType type, const Producer& producer = {},
                const Producer& maskProducer = {});

    WindowCall call; //!< the block, reading that array

private:
    std::optional<ScratchArray> samples, mask;
};

//! Calls visit(choice) for each way to choose an index below each count.
void forEachChoice(const PerAxis<int>& counts, const std::function<void(const PerAxis<int>&)>& visit);

} // namespace cv::xfilter

#endif
