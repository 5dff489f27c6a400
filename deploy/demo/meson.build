foreach patch_file : ['cascade.rtp', 'demo.rtp']
  import('fs').copyfile(patch_file, install: true, install_dir: data_dir / 'demo')
endforeach
