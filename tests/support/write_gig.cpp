// write-gig FILE: a GIG bank written by libgig. Every sample is a sine of level 0.25.
//   "Lead"   all keys: 441 Hz at key 69, looped
//   "Drums"  36: 100 Hz, and 200 Hz above velocity 63    38: two layers, 300 Hz and 500 Hz
//            40: 600 Hz and 700 Hz in turn               42, 46: 2000 Hz and 3000 Hz, one key group
//            49: stereo, 24 bits, 800 Hz on the left and 900 Hz on the right
#include <cmath>
#include <gig.h>
#include <vector>

namespace
{

const unsigned rate = 44100;
const unsigned frames = 2 * rate;

struct Writer {
	gig::File file;
	std::vector<std::pair<gig::Sample *, double>> samples;

	gig::Sample *add_sample(double hz, uint16_t channels)
	{
		gig::Sample *sample = file.AddSample();
		sample->pInfo->Name = "Sine" + std::to_string(static_cast<int>(hz));
		sample->Channels = channels;
		sample->BitDepth = channels == 2 ? 24 : 16;
		sample->FrameSize = channels * sample->BitDepth / 8U;
		sample->SamplesPerSecond = rate;
		sample->Resize(frames);
		samples.emplace_back(sample, hz);
		return sample;
	}

	gig::Region *add_region(gig::Instrument *instrument, uint16_t key, std::vector<double> hz,
				gig::dimension_t dimension = gig::dimension_none)
	{
		gig::Region *region = instrument->AddRegion();
		region->SetKeyRange(key, key);
		gig::dimension_def_t definition = {dimension, 1, 2, gig::split_type_normal, 0};
		if (dimension != gig::dimension_none)
			region->AddDimension(&definition);
		for (size_t i = 0; i < region->DimensionRegions; i++) {
			gig::DimensionRegion *part = region->pDimensionRegions[i];
			part->pSample =
				i < hz.size()
					? add_sample(hz[i],
						     dimension == gig::dimension_samplechannel ? 2
											       : 1)
					: samples.back().first;
			part->PitchTrack = false;
		}
		region->SetSample(region->pDimensionRegions[0]->pSample);
		return region;
	}

	void save(const char *path)
	{
		file.Save(path);
		for (const auto &each : samples) {
			gig::Sample *sample = each.first;
			std::vector<uint8_t> bytes;
			for (unsigned i = 0; i < frames * sample->Channels; i++) {
				unsigned frame = i / sample->Channels;
				double turns =
					(each.second + 100 * (i % sample->Channels)) * frame / rate;
				auto value = static_cast<int32_t>(std::sin(2 * M_PI * turns) *
								  (1 << 29));
				for (int shift = 32 - sample->BitDepth; shift < 32; shift += 8)
					bytes.push_back(static_cast<uint8_t>(value >> shift));
			}
			sample->Write(bytes.data(), frames);
		}
		file.Save();
	}
};

} // namespace

int main(int argc, char **argv)
{
	if (argc != 2)
		return 2;
	Writer writer;
	gig::Instrument *lead = writer.file.AddInstrument();
	lead->pInfo->Name = "Lead";
	gig::Region *keys = writer.add_region(lead, 0, {441});
	keys->SetKeyRange(0, 127);
	keys->pDimensionRegions[0]->PitchTrack = true;
	keys->pDimensionRegions[0]->UnityNote = 69;
	DLS::sample_loop_t loop = {sizeof(loop), 0, 1000, 4000};
	keys->pDimensionRegions[0]->AddSampleLoop(&loop);

	gig::Instrument *drums = writer.file.AddInstrument();
	drums->pInfo->Name = "Drums";
	drums->IsDrum = true;
	writer.add_region(drums, 36, {100, 200}, gig::dimension_velocity);
	writer.add_region(drums, 38, {300, 500}, gig::dimension_layer);
	writer.add_region(drums, 40, {600, 700}, gig::dimension_roundrobin);
	writer.add_region(drums, 42, {2000})->KeyGroup = 1;
	writer.add_region(drums, 46, {3000})->KeyGroup = 1;
	writer.add_region(drums, 49, {800}, gig::dimension_samplechannel);
	writer.save(argv[1]);
	return 0;
}
