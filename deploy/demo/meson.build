foreach patch_file : ['cascade.rtp', 'demo.rtp']
  configure_file(
    input: patch_file,
    output: patch_file,
    copy: true,
    install_dir: data_dir / 'demo',
  )
endforeach
