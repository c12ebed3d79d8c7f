// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_PADDED_BLOCK_HPP
#define OPENCV_XFILTER_BLOCK_PADDED_BLOCK_HPP

#include "block/blocks.hpp"
#include "core/conversion.hpp"
#include "core/window.hpp"

namespace cv::xfilter {

/** The layout of a block's input with its borders written out. Each cell then lies at a fixed offset from its window's
corner, so a kernel can take the block as one long line. A result has the index of that corner. For a cross in rows of
4 outputs, which are padded to 6:

    . a .       a = 1
    b c d       b, c, d = 6, 7, 8       The results 4 and 5 of each row are of no use.
    . e .       e = 13
*/
class PaddedBlock
{
public:
    //! `block` has one channel, and outlives this.
    explicit PaddedBlock(const WindowCall& block);

    //! The source's samples, in any type. What lies beyond a shrinking border is 0.
    void read(SampleType type, void* to) const;
    //! Whether the mask or a shrinking border may take samples.
    bool needsPresence() const;
    //! Non-zero for each sample that those leave.
    void readPresence(uchar* to) const;
    //! Takes the useful results to one of the call's outputs.
    void write(SampleType type, const void* results, size_t output = 0, Rounding rounding = Rounding::nearest) const;
    template <typename T> void read(T* to) const { read(sampleTypeOf<T>(), to); }
    template <typename T> void write(const T* results, size_t output = 0) const
    {
        write(sampleTypeOf<T>(), results, output);
    }

    //! Of the footprint's cells, in raster order.
    std::vector<ptrdiff_t> cellOffsets() const;
    //! Calls visit(first, length) for long runs of results, in rising order, that hold all useful ones.
    void forEachLine(const std::function<void(ptrdiff_t, ptrdiff_t)>& visit) const;

    //! Calls visit(index) for each useful result, and for no other.
    void forEachResult(const std::function<void(ptrdiff_t)>& visit) const;

    //! The results along the last axis, for a kernel that writes them itself and meanwhile fetches later input.
    struct Row
    {
        ptrdiff_t first;
        uchar* to;
        const uchar* later; //!< the same place in the next block's source
    };
    Row rowAt(ptrdiff_t first) const;
    //! Whether the output has that type, and rows without gaps of at least that length.
    bool hasRows(SampleType type, int length) const;
    void forEachRow(const std::function<void(const Row&)>& visit) const;

    //! The same memory for the engines of images and volumes. The last axes are joined into rows.
    struct Image
    {
        template <typename T> View<T> view(T* data) const { return {data, rowLength * ptrdiff_t(sizeof(T))}; }

        Window window;
        Size outputs;
        ptrdiff_t rowLength;
    };
    //! With `wantsLongRows` it is flat, and may be a single row.
    Image asImage(bool wantsLongRows = false) const;
    //! An array of this layout.
    Operand operand(SampleType type, const void* data) const { return Operand::dense(data, type, extents); }

    const WindowCall& call;
    const int cells;
    PerAxis<int> extents;
    PerAxis<ptrdiff_t> strides; //!< in samples
    ptrdiff_t size = 1;         //!< of the input
    ptrdiff_t span = 1;         //!< from the first useful result to beyond the last
    ptrdiff_t anchor = 0;       //!< the offset of a window's own pixel

private:
    void gather(const Operand& from, const Operand& to, const uchar* constant) const;
};

//! An array of a block's layout. A kernel may read and write `margin` samples beyond its end, which start as zeros.
template <typename T> class Padded : public Buffer<T>
{
public:
    static constexpr ptrdiff_t margin = 9 * maxVectorBytes / sizeof(T);

    explicit Padded(ptrdiff_t size) : Buffer<T>(size + margin) { std::fill_n(this->data() + size, margin, T(0)); }
    explicit Padded(const PaddedBlock& block) : Padded(block.size) {}
};

} // namespace cv::xfilter

#endif
