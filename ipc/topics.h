/* What the bus carries. TOPIC_ messages are published; COMMAND_ messages are requests to the
 * service that they name. docs/bus.md gives each body. */
#pragma once

#define TOPIC_TRACKING_FRAME "tracking.frame"
#define TOPIC_TRACKING_EDIT "tracking.edit"
#define TOPIC_TRACKING_EVENT "tracking.event"
#define TOPIC_TRACKING_PACKET "tracking.packet"
#define COMMAND_TRACKING_WATCH "tracking.watch"

#define TOPIC_SCENE_SNAPSHOT "scene.snapshot"
#define TOPIC_SCENE_DELTA "scene.delta"
#define TOPIC_SCENE_CTRL "scene.ctrl"
#define COMMAND_SCENE_EDIT "scene.edit"
#define COMMAND_SCENE_GET "scene.get"
#define COMMAND_SCENE_LOAD "scene.load"
#define COMMAND_SCENE_SAVE "scene.save"
#define COMMAND_SCENE_RESYNC "scene.resync"

#define TOPIC_LOADER_ASSETS "loader.assets"
#define COMMAND_LOADER_BROWSE "loader.browse"

#define COMMAND_LIBRARY_LIST "library.list"
#define COMMAND_LIBRARY_READ "library.read"

#define TOPIC_AUDIO_BEAT "audio.beat"
#define TOPIC_AUDIO_TRACES "audio.traces"
#define COMMAND_AUDIO_EVENT "audio.event"

#define TOPIC_PARTICLES_EVENT "particles.event"
#define TOPIC_PARTICLES_FIELD "particles.field"
#define COMMAND_PARTICLES_GET "particles.get"
#define COMMAND_PARTICLES_POINTERS "particles.pointers"

#define TOPIC_RECORDER_TAKE "recorder.take"
#define COMMAND_RECORDER_START "recorder.start"
#define COMMAND_RECORDER_STOP "recorder.stop"

#define TOPIC_LAUNCHER_SERVICES "launcher.services"
#define COMMAND_LAUNCHER_HEARTBEAT "launcher.heartbeat"
#define COMMAND_LAUNCHER_STATUS "launcher.status"
#define COMMAND_LAUNCHER_RESTART "launcher.restart"
#define COMMAND_LAUNCHER_STOP "launcher.stop"
