---
{tracking: {listen: 127.0.0.1, osc_port: 9001}, loader.timeout_seconds: 1.5, ui: ~}
