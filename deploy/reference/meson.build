# The manual pages, the completions and two pages of docs/ are written from the program's tables.
describe = executable('describe', 'describe.c', dependencies: cli)
generate = [find_program('generate.py'), describe]

share = get_option('datadir')
zsh_dir = get_option('zsh_completion_dir')
custom_target(
  'reference',
  command: [generate, '@OUTPUT@'],
  depend_files: files('completion.py', 'markup.py', 'pages.py', 'tables.py'),
  output: ['tactus.1', 'tactus.yaml.5', 'tactus-control.7', 'tactus', '_tactus', 'tactus.fish'],
  install: true,
  install_dir: [
    get_option('mandir') / 'man1',
    get_option('mandir') / 'man5',
    get_option('mandir') / 'man7',
    share / 'bash-completion/completions',
    zsh_dir == '' ? share / 'zsh/site-functions' : zsh_dir,
    share / 'fish/vendor_completions.d',
  ],
)

docs = meson.project_source_root() / 'docs'
run_target('update-docs', command: [generate, docs / 'commands.md', docs / 'configuration.md'])
