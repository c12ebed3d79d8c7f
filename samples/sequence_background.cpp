// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes the background of a sequence from a fixed camera: whatever is there in over half the frames.
// usage: example_xfilter_sequence_background OUT FRAME...

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>

int main(int argc, char** argv)
try
{
    if (argc < 3)
    {
        std::cerr << "usage: " << argv[0] << " OUT FRAME...\n";
        return 2;
    }
    if (cv::haveImageReader(argv[1]))
        throw std::runtime_error(std::string(argv[1]) + " exists; OUT comes first, and is not replaced");
    std::vector<cv::Mat> frames;
    for (int i = 2; i < argc; i++)
    {
        frames.push_back(cv::imread(argv[i], cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR));
        if (frames.back().empty())
            throw std::runtime_error(std::string("cannot read ") + argv[i] + " as an image");
    }

    //! [frames]
    cv::Mat background;
    cv::xfilter::medianOfFrames(frames, background);
    //! [frames]
    if (!cv::imwrite(argv[1], background))
        throw std::runtime_error(std::string("cannot write ") + argv[1]);
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
