// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes the background of a sequence from a fixed camera: whatever is there in over half the frames.
// With --live, it reads a stream, keeps a ring of its last frames, and writes OUT anew after each round of the ring.
// SOURCE is what cv::VideoCapture opens: a camera's number, a video, or a pattern such as frame%03d.png.
// usage: example_xfilter_sequence_background OUT FRAME...
//        example_xfilter_sequence_background OUT --live SOURCE [FRAMES=25]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>
#ifndef XFILTER_WITHOUT_VIDEOIO
#include <opencv2/videoio.hpp>
#endif

namespace {

void writeBackground(const std::vector<cv::Mat>& frames, const std::string& out)
{
    //! [frames]
    cv::Mat background;
    cv::xfilter::medianOfFrames(frames, background);
    //! [frames]
    if (!cv::imwrite(out, background))
        throw std::runtime_error("cannot write " + out);
}

void followStream(const std::string& source, int length, const std::string& out)
{
    if (length < 1)
        throw std::runtime_error("FRAMES must be at least 1");
#ifndef XFILTER_WITHOUT_VIDEOIO
    const bool isCamera = source.find_first_not_of("0123456789") == std::string::npos;
    cv::VideoCapture stream = isCamera ? cv::VideoCapture(std::stoi(source)) : cv::VideoCapture(source);
    //! [ring]
    // A median takes its frames in any order, so the newest simply replaces the oldest.
    std::vector<cv::Mat> ring;
    cv::Mat frame;
    for (int next = 0; stream.read(frame); next = (next + 1) % length)
    {
        if (int(ring.size()) < length)
            ring.emplace_back();
        frame.copyTo(ring[next]);
        if (next == length - 1)
            writeBackground(ring, out);
    }
    //! [ring]
    if (ring.empty())
        throw std::runtime_error("cannot read a frame from " + source);
    writeBackground(ring, out);
#else
    throw std::runtime_error("this OpenCV has no videoio, so it cannot read " + source + " for " + out);
#endif
}

} // namespace

int main(int argc, char** argv)
try
{
    const bool isLive = argc > 2 && argv[2] == std::string("--live");
    if (argc < 3 || (isLive && argc != 4 && argc != 5))
    {
        std::cerr << "usage: " << argv[0] << " OUT FRAME...\n       " << argv[0] << " OUT --live SOURCE [FRAMES=25]\n";
        return 2;
    }
    if (cv::haveImageReader(argv[1]))
        throw std::runtime_error(std::string(argv[1]) + " exists; OUT comes first, and is not replaced");
    if (isLive)
    {
        followStream(argv[3], argc == 5 ? std::stoi(argv[4]) : 25, argv[1]);
        return 0;
    }
    std::vector<cv::Mat> frames;
    for (int i = 2; i < argc; i++)
    {
        frames.push_back(cv::imread(argv[i], cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR));
        if (frames.back().empty())
            throw std::runtime_error(std::string("cannot read ") + argv[i] + " as an image");
    }
    writeBackground(frames, argv[1]);
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
