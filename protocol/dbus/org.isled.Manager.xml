<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    org.isled.Manager:
    The whole board, at /org/isled, which also has org.freedesktop.DBus.ObjectManager. Records may
    gain fields.
  -->
  <interface name="org.isled.Manager">
    <!-- SetColor: Sets the base of the target to one colour. -->
    <method name="SetColor">
      <arg name="target" type="s" direction="in"/>
      <arg name="color" type="s" direction="in"/>
    </method>

    <!--
      SetEffect:
      Sets the base of the target. The keys are spelt as in INI, and may include fade.
    -->
    <method name="SetEffect">
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!-- Play: Starts a layer, or replaces the one of that name. Takes effect and layer keys. -->
    <method name="Play">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Draw:
      Like Play, with 3 bytes of sRGB for each LED of the target. Takes layer keys and brightness.
    -->
    <method name="Draw">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Stop:
      Ends a layer. Stopping a layer that is ending cuts its fade short. It is no error if the layer
      is gone.
    -->
    <method name="Stop">
      <arg name="layer" type="s" direction="in"/>
    </method>

    <!--
      GetPixels:
      What shows now, 3 bytes of sRGB an LED, before Power and Brightness. Nominal for a chip-run
      effect.
    -->
    <method name="GetPixels">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      GetLight:
      The same after Power, Brightness and the current budget, for previews. A simulated chip gives
      its model's light, and an offline chip black.
    -->
    <method name="GetLight">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!-- StartCue: Starts a cue as a layer of the same name. The keys override the cue's own. -->
    <method name="StartCue">
      <arg name="name" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Reload:
      Reads the configuration again, all or nothing. InvalidConfig gives one file:line a line.
    -->
    <method name="Reload"/>

    <!--
      Reset:
      Returns bases, power, brightness and GPIO outputs to what the configuration says, and cuts
      short the fade of any layer that is ending.
    -->
    <method name="Reset"/>

    <!-- Suspend: Saves the state and prepares the chips for sleep. Replies when that is done. -->
    <method name="Suspend"/>

    <!-- Resume: Sets every chip up again and restores the picture. -->
    <method name="Resume"/>

    <!--
      GetLevels:
      Sound levels from 0 to 1: level, left, right, bass, mid, treble, beat, peak-left, peak-right,
      and band-1 to band-16. Each call keeps the daemon listening for 2 s.
    -->
    <method name="GetLevels">
      <arg name="levels" type="a{sd}" direction="out"/>
    </method>

    <!-- OpenAudioFeed: A socket on which a user's session sends its sound levels. -->
    <method name="OpenAudioFeed">
      <annotation name="org.gtk.GDBus.C.UnixFD" value="true"/>
      <arg name="feed" type="h" direction="out"/>
    </method>

    <!-- LayerEnded: The reason is stopped, expired, finished, released or removed. -->
    <signal name="LayerEnded">
      <arg name="layer" type="s"/>
      <arg name="reason" type="s"/>
    </signal>

    <!-- Version: The version of the daemon. -->
    <property name="Version" type="s" access="read"/>

    <!--
      Leds:
      In the order of the target "all". chip s; channels au, one or red, green and blue; position
      ad, x and y (which grows downwards) or empty.
    -->
    <property name="Leds" type="a(sa{sv})" access="read"/>

    <!-- Zones: leds as. -->
    <property name="Zones" type="a(sa{sv})" access="read"/>

    <!--
      Effects:
      type s; description s; keys as, the keys that it takes; values a{ss}, those that its
      definition sets, without frames past the eighth or values of 512 bytes or more; audio b,
      whether it follows the sound.
    -->
    <property name="Effects" type="a(sa{sv})" access="read"/>

    <!-- Cues: target s; effect s; description s; priority u. -->
    <property name="Cues" type="a(sa{sv})" access="read"/>

    <!--
      Layers:
      From the top down. target s; effect s, empty for Draw; keys a{ss}; priority u; owner u, a user
      ID; lease b; lessee s, the bus name that holds the lease; engine s; reason s, why the chip
      does not run it; ending b, whether it has ended and only fades out.
      With over 128 KiB of targets and keys, PropertiesChanged names it as invalidated, without the
      value.
    -->
    <property name="Layers" type="a(sa{sv})" access="read"/>

    <!--
      Bases:
      Oldest first, each named by its target. effect s; keys a{ss}; leds as, those that it is still
      the base of; source s, user or config; engine s; reason s.
      With over 128 KiB of targets and keys, PropertiesChanged names it as invalidated, without the
      value.
    -->
    <property name="Bases" type="a(sa{sv})" access="read"/>

    <!-- AudioState: idle, listening or unavailable. A muted source is unavailable. -->
    <property name="AudioState" type="s" access="read"/>

    <!-- AudioDetail: What the daemon listens to, or why it cannot. -->
    <property name="AudioDetail" type="s" access="read"/>

    <!-- Power: A master switch over the chips' own. -->
    <property name="Power" type="b" access="readwrite"/>

    <!-- Brightness: A master over the chips' own: 0 to 100, perceptual. -->
    <property name="Brightness" type="u" access="readwrite"/>
  </interface>
</node>
