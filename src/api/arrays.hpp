// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_ARRAYS_HPP
#define OPENCV_XFILTER_API_ARRAYS_HPP

// From InputArray and OutputArray to Mat.

#include <vector>

#include "compat.hpp"

namespace cv::xfilter {

//! Keeps the UMats of a call alive and mapped to memory. OpenCV uploads an output when the last Mat of it goes.
class MappedArrays
{
public:
    //! Empty for noArray(). It stays valid if an output is the same object, and is reallocated.
    Mat input(InputArray array)
    {
        const _InputArray::KindFlag kind = array.kind();
        if (kind != _InputArray::MAT && array.empty())
            return {};
        if (kind == _InputArray::UMAT)
            owners.push_back(array.getUMat());
        return array.getMat();
    }

    //! It has been created. With an index, it is that item of a vector.
    Mat output(OutputArray array, int index = -1)
    {
        Mat pixels = array.getMat(index);
        if (const _InputArray::KindFlag kind = array.kind();
            kind == _InputArray::UMAT || kind == _InputArray::STD_VECTOR_UMAT)
            outputs.push_back(pixels);
        return pixels;
    }

private:
    std::vector<UMat> owners;
    std::vector<Mat> outputs;
};

//! A kernel or a footprint, as a copy: an output may be the same array.
inline Mat copyOfCells(InputArray cells)
{
    return cells.kind() == _InputArray::NONE || cells.empty() ? Mat() : asImage(cells.getMat().clone());
}

//! Whether the bytes from the first sample to the last of one array meet those of another.
inline bool overlap(const Mat& a, const Mat& b)
{
    const auto endOf = [](const Mat& array) {
        const uchar* end = array.data + array.elemSize();
        for (int axis = 0; axis < array.dims; axis++)
            end += (array.size[axis] - 1) * array.step[axis];
        return end;
    };
    return !a.empty() && !b.empty() && a.data < endOf(b) && b.data < endOf(a);
}

inline bool isVectorOfArrays(InputArray arrays)
{
    return arrays.isMatVector() || arrays.isUMatVector() || arrays.kind() == _InputArray::STD_ARRAY_MAT;
}

} // namespace cv::xfilter

#endif
