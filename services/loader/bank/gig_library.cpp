#include "loader/bank/gig_library.h"

#include <gig.h>
#include <memory>

struct gig_file {
	RIFF::File riff;
	gig::File gig;

	explicit gig_file(const char *path) : riff(path), gig(&riff)
	{
	}
};

namespace
{

template <typename Work> bool guarded(const gig_listener *listener, Work work)
{
	std::string message = "libgig cannot read it";
	try {
		return work();
	} catch (const RIFF::Exception &exception) {
		message = exception.Message;
	} catch (const std::exception &exception) {
		message = exception.what();
	}
	if (listener)
		listener->on_error(listener->data, message.c_str());
	return false;
}

int upper_limit(const gig::Region &region, unsigned index, unsigned dimension, int zone)
{
	const gig::dimension_def_t &definition = region.pDimensionDefinitions[dimension];
	const gig::DimensionRegion *part = region.pDimensionRegions[index];
	if (part && zone + 1 < definition.zones && part->DimensionUpperLimits[dimension] % 127)
		return part->DimensionUpperLimits[dimension];
	if (part && zone + 1 < definition.zones &&
	    definition.dimension == gig::dimension_velocity && part->VelocityUpperLimit % 127)
		return part->VelocityUpperLimit;
	return 128 * (zone + 1) / definition.zones - 1;
}

/* False for an index that only pads a dimension to a power of two. */
bool describe_splits(const gig::Region &region, unsigned index, gig_zone &zone)
{
	unsigned shift = 0;
	for (unsigned i = 0; i < region.Dimensions && i < GIG_DIMENSIONS; i++) {
		const gig::dimension_def_t &definition = region.pDimensionDefinitions[i];
		if (shift + definition.bits > 8)
			return false;
		int own = static_cast<int>(index >> shift & ((1U << definition.bits) - 1));
		if (own >= definition.zones)
			return false;
		int low = own ? upper_limit(region, index - (1U << shift), i, own - 1) + 1 : 0;
		zone.splits[zone.split_count++] = {static_cast<int>(definition.dimension), own,
						   definition.zones, low,
						   upper_limit(region, index, i, own)};
		shift += definition.bits;
	}
	return true;
}

void describe_motion(gig::DimensionRegion &part, gig_zone &zone)
{
	zone.amplitude = {part.EG1PreAttack / 1e3, part.EG1Attack, part.EG1Decay1,
			  part.EG1Sustain / 1e3, part.EG1Release};
	zone.filter = {part.EG2PreAttack / 1e3, part.EG2Attack, part.EG2Decay1,
		       part.EG2Sustain / 1e3, part.EG2Release};
	if (!part.EG1InfiniteSustain) {
		zone.amplitude.decay += part.EG1Decay2;
		zone.amplitude.sustain = 0;
	}
	zone.pitch_attack = part.EG3Attack;
	zone.pitch_depth = part.EG3Depth;
	zone.lfos[0] = {part.LFO1Frequency, part.LFO1InternalDepth, part.LFO1ControlDepth,
			part.LFO1Controller};
	zone.lfos[1] = {part.LFO2Frequency, part.LFO2InternalDepth, part.LFO2ControlDepth,
			part.LFO2Controller};
	zone.lfos[2] = {part.LFO3Frequency, part.LFO3InternalDepth, part.LFO3ControlDepth,
			part.LFO3Controller};
	zone.filtered = part.VCFEnabled;
	zone.filter_type = part.VCFType;
	zone.cutoff = part.VCFCutoff;
	zone.cutoff_controller = part.VCFCutoffController;
	zone.cutoff_inverted = part.VCFCutoffControllerInvert;
	zone.resonance = part.VCFResonance;
	zone.tracks_cutoff = part.VCFKeyboardTracking;
	zone.cutoff_centre = part.VCFKeyboardTrackingBreakpoint;
}

void describe_part(gig::DimensionRegion &part, gig_zone &zone)
{
	zone.root_key = part.UnityNote;
	zone.cents += part.FineTune;
	zone.pan = int{part.Pan};
	zone.tracks_pitch = part.PitchTrack;
	zone.gain = part.SampleAttenuation;
	zone.start = part.SampleStartOffset;
	zone.release_decay = part.ReleaseTriggerDecay;
	if (part.SampleLoops && part.pSampleLoops) {
		zone.loop_start = part.pSampleLoops[0].LoopStart;
		zone.loop_frames = part.pSampleLoops[0].LoopLength;
		zone.loop_type = static_cast<int>(part.pSampleLoops[0].LoopType);
	}
	for (uint8_t velocity = 0; velocity < 128; velocity++) {
		zone.velocity_gains[velocity] =
			static_cast<float>(part.GetVelocityAttenuation(velocity));
		zone.velocity_cutoffs[velocity] =
			static_cast<float>(part.GetVelocityCutoff(velocity));
	}
	zone.fade_type = part.AttenuationController.type;
	zone.fade_controller = static_cast<int>(part.AttenuationController.controller_number);
	zone.fade_inverted = part.InvertAttenuationController;
	zone.fade[0] = part.Crossfade.in_start;
	zone.fade[1] = part.Crossfade.in_end;
	zone.fade[2] = part.Crossfade.out_start;
	zone.fade[3] = part.Crossfade.out_end;
	describe_motion(part, zone);
}

bool list_region(gig::File &file, gig::Instrument &instrument, gig::Region &region,
		 const gig_listener *listener)
{
	for (unsigned index = 0; index < region.DimensionRegions && index < 256; index++) {
		gig::DimensionRegion *part = region.pDimensionRegions[index];
		gig_zone zone = {};
		if (!part || !part->pSample || !describe_splits(region, index, zone))
			continue;
		zone.sample = part->pSample;
		zone.sample_name = part->pSample->pInfo->Name.c_str();
		zone.channel_count = part->pSample->Channels;
		for (gig::Sample *each = file.GetFirstSample(); each && each != part->pSample;
		     each = file.GetNextSample())
			zone.sample_index++;
		zone.low_key = region.KeyRange.low;
		zone.high_key = region.KeyRange.high;
		zone.key_group = region.KeyGroup;
		zone.low_switch = instrument.DimensionKeyRange.low;
		zone.high_switch = instrument.DimensionKeyRange.high;
		zone.cents = instrument.FineTune;
		zone.bend_semitones = instrument.PitchbendRange;
		zone.scripted = instrument.ScriptSlotCount() || instrument.GetMidiRule(0);
		describe_part(*part, zone);
		if (!listener->on_zone(listener->data, &zone))
			return false;
	}
	return true;
}

} // namespace

gig_file *gig_open(const char *path, const gig_listener *listener)
{
	std::unique_ptr<gig_file> file;
	bool opened = guarded(listener, [&] {
		file = std::make_unique<gig_file>(path);
		for (gig::Instrument *each = file->gig.GetFirstInstrument(); each;
		     each = file->gig.GetNextInstrument())
			listener->on_instrument(listener->data, each->pInfo->Name.c_str(),
						each->IsDrum);
		return true;
	});
	return opened ? file.release() : nullptr;
}

void gig_close(void *file)
{
	delete static_cast<gig_file *>(file);
}

bool gig_list_zones(gig_file *file, unsigned instrument, const gig_listener *listener)
{
	return guarded(listener, [&] {
		gig::Instrument *chosen = file->gig.GetInstrument(instrument);
		for (gig::Region *region = chosen->GetFirstRegion(); region;
		     region = chosen->GetNextRegion()) {
			if (!list_region(file->gig, *chosen, *region, listener))
				return false;
		}
		return true;
	});
}

bool gig_load(void *sample, gig_wave *wave)
{
	auto *source = static_cast<gig::Sample *>(sample);
	return guarded(nullptr, [&] {
		unsigned bytes = source->BitDepth / 8U;
		if (bytes < 2 || bytes > 3 || source->Channels < 1 || source->Channels > 2 ||
		    source->FrameSize != bytes * source->Channels ||
		    source->SamplesTotal > INT32_MAX / 8)
			return false;
		gig::buffer_t buffer = source->LoadSampleData();
		*wave = {buffer.Size / source->FrameSize, source->SamplesPerSecond,
			 source->Channels, bytes, static_cast<const uint8_t *>(buffer.pStart)};
		return true;
	});
}

void gig_unload(void *sample)
{
	static_cast<gig::Sample *>(sample)->ReleaseSampleData();
}
