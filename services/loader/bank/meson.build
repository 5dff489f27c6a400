bank_sources = files(
  'bank_file.c',
  'draft.c',
  'drum_names.c',
  'hydrogen.c',
  'kit.c',
  'kit_regions.c',
  'kit_write.c',
  'preset.c',
  'preset_effects.c',
  'preset_save.c',
  'publish.c',
  'region.c',
  'sf2.c',
  'sf2_zone.c',
  'sfz.c',
  'sfz_apply.c',
  'sfz_opcodes.c',
  'sfz_region.c',
  'sfz_text.c',
  'sounds.c',
  'yaml_edit.c',
  'yaml_tree.c',
)
bank_deps = [
  yaml,
  dependency('libinstpatch-1.0', include_type: 'system'),
  dependency('libxml-2.0', include_type: 'system'),
]

gig = dependency('gig', required: get_option('gig'), include_type: 'system')
with_gig = gig.found() and add_languages('cpp', required: get_option('gig'), native: false)
if with_gig
  bank_sources += files('gig.c', 'gig_library.cpp')
  bank_deps += gig
else
  bank_sources += files('gig_absent.c')
endif
