<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    org.isled.Manager:
    The whole board, at /org/isled, which also has org.freedesktop.DBus.ObjectManager. Each entry of
    a list property is a name and a record. Later versions may add fields to a record.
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

    <!--
      Adjust:
      Changes keys of each base that shows on a part of the target, with no restart or jump.
    -->
    <method name="Adjust">
      <arg name="target" type="s" direction="in"/>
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
      Ends a layer. If the layer is already fading out, cuts the fade short. It is no error if the
      layer is gone.
    -->
    <method name="Stop">
      <arg name="layer" type="s" direction="in"/>
    </method>

    <!--
      StopLayer:
      The same as Stop. The key fade replaces the layer's own fade.
    -->
    <method name="StopLayer">
      <arg name="layer" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      SetPower:
      Sets Power at once. The light follows over the time of the key fade.
    -->
    <method name="SetPower">
      <arg name="on" type="b" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      SetBrightness:
      Sets Brightness at once. The light follows over the time of the key fade.
    -->
    <method name="SetBrightness">
      <arg name="percent" type="u" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      GetPixels:
      The current picture before Power and Brightness, as 3 bytes of sRGB for each LED. For an
      effect that the chip runs it is an estimate, since the chip's phase cannot be read.
    -->
    <method name="GetPixels">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      GetLight:
      Like GetPixels, but after Power, Brightness and the current budget; for previews. A simulated
      chip gives the light that the simulator computes, and an offline chip gives black.
    -->
    <method name="GetLight">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!-- GetBasePixels: Like GetPixels, but as if there were no layers. -->
    <method name="GetBasePixels">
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

    <!-- ApplyScene: Applies a scene, whole or not at all. The only key is fade. -->
    <method name="ApplyScene">
      <arg name="name" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      SaveScene:
      Keeps today's bases, power and brightness as a scene, in the place of any saved one of that
      name. The name is printable text of up to 128 bytes, and not that of a [scene].
    -->
    <method name="SaveScene">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!-- DeleteScene: Deletes a saved scene. -->
    <method name="DeleteScene">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!--
      Checkpoint:
      Remembers what SaveScene would keep, for an undo. The daemon holds the latest 256 checkpoints,
      or 4 MiB of them, until it exits.
    -->
    <method name="Checkpoint">
      <arg name="checkpoint" type="u" direction="out"/>
    </method>

    <!--
      RollBack:
      Applies a checkpoint as if it were a saved scene. Checkpoint 0 has the configuration's own
      bases, power and brightness. The only key is fade.
    -->
    <method name="RollBack">
      <arg name="checkpoint" type="u" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Explain:
      Accounts for the light of a target: what keeps it dark, then its layers and bases from the top
      down, then the cues that wait for their condition. Each record has:
        kind s       master, chip, layer, cue or base
        state s      dark (master and chip), shows, covered, hidden or waiting
        reason s     the state in words, for people
      Master and chip also have:
        cause s      sleep, offline, power or brightness
      All but master and chip also have:
        effect s, keys a{ss}, priority u (0 unless it is a layer), and for a base source s
        leds as      its LEDs within the target
        visible as   those of them that nothing covers
        condition s  a cue's `when` with the value of each input, or empty
        holds b      whether that condition holds
    -->
    <method name="Explain">
      <arg name="target" type="s" direction="in"/>
      <arg name="records" type="a(sa{sv})" direction="out"/>
    </method>

    <!--
      SetInput:
      Sets an input that has no source. An empty value makes it unknown. A value that the input, or
      a cue or zone that uses it, cannot take is refused with InvalidValue, and nothing changes.
    -->
    <method name="SetInput">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>

    <!--
      Reload:
      Reads the configuration again. If it has mistakes, nothing changes, and the error
      InvalidConfig has a line for each, with its file:line.
    -->
    <method name="Reload"/>

    <!--
      Reset:
      Returns bases, power, brightness, inputs and GPIO outputs to what the configuration says, and cuts
      short the fade of any layer that is ending.
    -->
    <method name="Reset"/>

    <!-- Suspend: Saves the state and prepares the chips for sleep. Replies when that is done. -->
    <method name="Suspend"/>

    <!-- Resume: Sets every chip up again and restores the picture. -->
    <method name="Resume"/>

    <!--
      GetLevels:
      Sound levels from 0 to 1: level, left, right, bass, mid, treble, beat, kick, peak-left,
      peak-right, and band-1 to band-16. Each call keeps the daemon listening for 2 s.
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

    <!--
      PropertyChanged:
      Follows PropertiesChanged, once for each property of the Manager in it. A client that matches
      on arg0 is woken only for the properties that it follows.
    -->
    <signal name="PropertyChanged">
      <arg name="property" type="s"/>
    </signal>

    <!-- Version: The version of the daemon. -->
    <property name="Version" type="s" access="read"/>

    <!--
      Leds:
      Every LED, in the order of the target "all".
      - chip (s): the name of its chip
      - channels (au): one to four channels, in the order red, green, blue, white
      - colors (as): the colour of each: "red", "green", "blue" or "white"; or "mono"
      - position (ad): x and y, with y growing downwards; empty if it has none
    -->
    <property name="Leds" type="a(sa{sv})" access="read"/>

    <!-- Zones: Every zone. The field leds (as) has the names of its LEDs. -->
    <property name="Zones" type="a(sa{sv})" access="read"/>

    <!--
      Effects:
      Every effect.
      - type (s), description (s)
      - keys (as): the keys that the effect takes
      - values (a{ss}): the keys that its definition sets, except frames and steps past the eighth
        and values of 512 bytes or more
      - audio (b): whether it follows the sound
      - rank (u): 0 if only a shipped file defines it; otherwise it rises in the order in which the
        configuration first names effects
      - key-info (a(sa{sv})): a record for each of those keys, with
        - kind (s): fraction, count, time, frequency, boolean, choice, color, colors or text
        - default (s): the effect's value, or else the key's own default, or else empty
        - min (d), max (d): of a number; fractions are of 1, times in seconds, frequencies in Hz
        - special (s): a word that a number may be instead, such as forever
        - choices (as): of a choice
      - idle-key-info (a(sa{sv})): the same for the keys that have a use only beside others, as
        depth has beside modulate
    -->
    <property name="Effects" type="a(sa{sv})" access="read"/>

    <!-- Palettes: Every palette, with description (s) and colors (as), each #rrggbb or clear. -->
    <property name="Palettes" type="a(sa{sv})" access="read"/>

    <!-- Cues: Every cue, with target (s), effect (s), description (s), priority (u) and when (s). -->
    <property name="Cues" type="a(sa{sv})" access="read"/>

    <!--
      Inputs:
      Every input, and then parts such as wan.traffic.
      - value (s), and known (b): whether it has one
      - source (s): such as "link = eth0"; empty for an input that a call sets
      - reason (s): why it is unknown, or has only its default
      - values (as): the words that it may be; empty for any
      A long list is announced as invalidated, without its value.
    -->
    <property name="Inputs" type="a(sa{sv})" access="read"/>

    <!--
      Layers:
      Every layer, from the top down.
      - target (s), keys (a{ss}), priority (u)
      - effect (s): empty for a layer from Draw
      - owner (u): a user ID
      - lease (b), and lessee (s): the bus name that holds the lease
      - engine (s), and reason (s): why the chip does not run the effect itself
      - ending (b): whether the layer has ended and is only fading out
      With over 128 KiB of targets and keys, PropertiesChanged lists the property as invalidated and
      leaves out its value.
    -->
    <property name="Layers" type="a(sa{sv})" access="read"/>

    <!--
      Bases:
      Every base, oldest first. Its name is its target.
      - effect (s), keys (a{ss})
      - leds (as): the LEDs that no later base has taken over
      - source (s): user or config
      - engine (s), reason (s): as in Layers
      With over 128 KiB of targets and keys, PropertiesChanged lists the property as invalidated and
      leaves out its value.
    -->
    <property name="Bases" type="a(sa{sv})" access="read"/>

    <!-- AudioState: idle, listening or unavailable. A muted source is unavailable. -->
    <property name="AudioState" type="s" access="read"/>

    <!-- AudioDetail: What the daemon listens to, or why it cannot. -->
    <property name="AudioDetail" type="s" access="read"/>

    <!--
      Tempo:
      The tempo of the music in beats a minute, or 0 while none is known or the daemon does not
      listen. It follows changes of 0.5 or more.
    -->
    <property name="Tempo" type="d" access="read"/>

    <!-- Power: The master switch. A chip is lit only while this and its own Power are true. -->
    <property name="Power" type="b" access="readwrite"/>

    <!-- Brightness: The master brightness, which scales each chip's own. 0 to 100, perceptual. -->
    <property name="Brightness" type="u" access="readwrite"/>

    <!--
      Scenes:
      The configuration's scenes, then those that users have saved, oldest first. Each record has
      description s, saved b and when s.
    -->
    <property name="Scenes" type="a(sa{sv})" access="read"/>
  </interface>
</node>
