// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "gaussian/arrays.hpp"

namespace cv::xfilter {
namespace {

//! The cells of the kernels' box, or 0 if it is flat, which the engines take at any size.
double cellsOfBox(const std::vector<std::vector<double>>& kernels)
{
    double cells = 1;
    int spanned = 0;
    for (const std::vector<double>& kernel : kernels)
    {
        cells *= double(kernel.size());
        spanned += int(kernel.size() > 1);
    }
    return spanned > 2 || (spanned == 2 && kernels.back().size() == 1) ? cells : 0;
}

bool holdsNan(const Mat& array)
{
    const Mat* arrays[] = {&array, nullptr};
    Mat run, doubles;
    NAryMatIterator runs(arrays, &run);
    constexpr int stretch = 1 << 14;
    for (size_t i = 0; array.depth() > CV_32S && i < runs.nplanes; i++, ++runs)
        for (int64 x = 0; x < run.cols; x += stretch)
        {
            run.colRange(int(x), int(std::min<int64>(x + stretch, run.cols))).convertTo(doubles, CV_64F);
            const double* first = doubles.ptr<double>();
            if (std::any_of(first, first + doubles.total() * doubles.channels(), ieee::isnan<double>))
                return true;
        }
    return false;
}

} // namespace

bool ArrayGaussian::fitsTiles() const { return cellsOfBox(kernels) <= 1 << 28; }

void ArrayGaussian::run(const Volumes& volumes) const
{
    const auto kernelOf = [&](const Axis& axis) { return axis.isSpanned() ? kernels[axis.number] : std::vector{1.}; };
    GaussianJob job{averaging, kernelOf(volumes.x), kernelOf(volumes.y)};
    for (const Axis& axis : volumes.depthAxes)
    {
        const std::vector<double> kernel = kernelOf(axis);
        for (const double outer : std::exchange(job.kernelZ, {}))
            for (const double weight : kernel)
                job.kernelZ.push_back(outer * weight);
    }
    const double sigmaY = volumes.y.isSpanned() ? std::min(sigmas[volumes.y.number], 1e9) : 0.5;
    volumes.forEach(
        [&](const Source& source, const Output& dst) { runGaussianFilter(source, dst, job, sigmaY, mayApproximate); });
}

bool ArrayGaussian::prefersWholePasses(const Mat& src) const
{
    const double cells = cellsOfBox(kernels);
    return cells > 1 << 18 && double(src.total()) * src.channels() < 16 * cells &&
           ((averaging.propagatesNan && !averaging.keepsMissing) || !holdsNan(src));
}

void ArrayGaussian::runInWholePasses(const Mat& src, const Mat& dst,
                                     const std::function<StridedArrays(const Mat&, const Mat&)>& arraysFor) const
{
    ArrayGaussian pass = *this;
    pass.averaging = {true, true, false};
    pass.mayApproximate = false;
    Mat from, to;
    src.convertTo(from, CV_64F);
    _OutputArray(to).createSameSize(from, from.type());
    for (size_t i = 0; i < kernels.size(); i++)
    {
        if (kernels[i].size() == 1)
            continue;
        StridedArrays arrays = arraysFor(from, to);
        for (Axis& axis : arrays.axes)
            if (size_t(axis.number) != i)
                axis.side = 1, axis.anchor = 0;
        // The border holds what the samples' own depth can.
        Mat value;
        Mat(arrays.borderValue).convertTo(value, src.depth());
        value.convertTo(Mat(arrays.borderValue, false), CV_64F);
        pass.run(Volumes(arrays));
        std::swap(from, to);
    }
    from.convertTo(dst, dst.depth());
}

} // namespace cv::xfilter
