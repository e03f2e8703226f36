<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/isled/Applet">
    <file>style.css</file>
    <file alias="icons/scalable/apps/org.isled.Applet.svg">org.isled.Applet.svg</file>
    <file alias="icons/scalable/apps/org.isled.Applet-off.svg">org.isled.Applet-off.svg</file>
    <file alias="icons/scalable/apps/org.isled.Applet-absent.svg">org.isled.Applet-absent.svg</file>
  </gresource>
</gresources>
