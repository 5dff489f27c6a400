<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-reactable-patch">
    <comment>Reactable patch</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.rtp"/>
  </mime-type>
  <mime-type type="application/x-reactable-archive">
    <comment>Reactable patch with its samples</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.rtz"/>
  </mime-type>
</mime-info>
