subdir('demo')
subdir('reference')
subdir('systemd')

share = get_option('datadir')
install_data('desktop/tactus.desktop', install_dir: share / 'applications')
install_data('desktop/tactus.svg', install_dir: share / 'icons/hicolor/scalable/apps')
install_data('desktop/tactus.xml', install_dir: share / 'mime/packages')
install_subdir('examples', install_dir: share / 'doc/tactus')
