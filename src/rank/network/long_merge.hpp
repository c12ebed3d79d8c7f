// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_LONG_MERGE_HPP
#define OPENCV_XFILTER_RANK_NETWORK_LONG_MERGE_HPP

// Batcher's merge of two long lists, in steps that fit the registers. Laid end to end in rows of `stride`, their
// columns are short merges. What is then left are exchanges between neighbouring rows and columns, up to three levels
// of which one pass along the list does.

#include <vector>

namespace cv::xfilter {

struct LongMerge
{
    //! Neighbouring columns that take equally many samples from each list.
    struct Columns
    {
        int count, firstOfA, sizeOfA, firstOfB, sizeOfB, firstPlace;
    };

    //! Exchanges at distances from radix / 2 units down to one. It starts at place `first`, with radix / 2 - 1 units
    //! before its first block of `radix`.
    struct Join
    {
        int radix, unit, first, blocks;
    };

    //! The cheapest plan that yields ranks `first` to `last`. It may want the lists the other way round.
    static LongMerge plan(int sizeA, int sizeB, int first, int last);

    bool isSwapped = false;
    int stride = 1;
    int start = 0; //!< the place of rank 0
    //! The joins read these places. Those before `start` must hold the lowest value, and those after the lists the
    //! highest.
    int firstRead = 0, endRead = 0;
    std::vector<Columns> columns;
    std::vector<Join> joins;
};

} // namespace cv::xfilter

#endif
