play = '"@0@" play'.format(get_option('prefix') / get_option('bindir') / 'tactus')
foreach unit, values : {
  'tactus.service': {'description': 'Tactus table', 'command': play},
  'tactus@.service': {'description': 'Tactus table, as the host %i', 'command': play + ' --host %i'},
}
  configure_file(
    input: 'tactus.service.in',
    output: unit,
    configuration: values,
    install_dir: 'lib/systemd/user',
  )
endforeach

install_data(
  'limits.conf',
  rename: 'tactus.conf',
  install_dir: get_option('sysconfdir') / 'security/limits.d',
)
