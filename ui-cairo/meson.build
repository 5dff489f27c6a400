# Everything but the window: `tactus snapshot` and the unit tests use it too.
picture_deps = [ipc, shm, dependency('pangocairo', include_type: 'system')]
picture_lib = static_library(
  'picture',
  files(
    'draw/backdrop.c',
    'draw/body.c',
    'draw/centre.c',
    'draw/corners.c',
    'draw/dials.c',
    'draw/icons.c',
    'draw/layers.c',
    'draw/lines.c',
    'draw/notices.c',
    'draw/objects.c',
    'draw/particles.c',
    'draw/picture.c',
    'draw/texture.c',
    'paint/beam.c',
    'paint/canvas.c',
    'paint/sprites.c',
    'paint/text.c',
    'panel/envelope.c',
    'panel/form.c',
    'panel/frame.c',
    'panel/list.c',
    'panel/pages.c',
    'panel/panel.c',
    'panel/params.c',
    'panel/scale.c',
    'panel/sequence.c',
    'panel/sheets.c',
    'panel/slots.c',
    'touch/carry.c',
    'touch/controls.c',
    'touch/dials.c',
    'touch/keys.c',
    'touch/lines.c',
    'touch/recogniser.c',
    'view/anatomy.c',
    'view/captions.c',
    'view/dock.c',
    'view/edits.c',
    'view/layout.c',
    'view/signals.c',
    'view/units.c',
    'view/view.c',
  ),
  dependencies: picture_deps,
)
picture = declare_dependency(link_with: picture_lib, dependencies: picture_deps)

programs += {
  'tactus-ui': [
    files('fitter.c', 'input.c', 'main.c', 'outlets.c', 'pointers.c', 'window.c'),
    [picture, dependency('sdl2', version: '>= 2.26', include_type: 'system')],
  ],
}
unit_deps += picture
