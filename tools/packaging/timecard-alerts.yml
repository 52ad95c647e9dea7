# SPDX-License-Identifier: GPL-2.0-only
#
# Prometheus alert rules for the metrics of "timecard serve --prometheus".
# "critical" means that the card gives no time, or one that is in doubt.
# Waits of 15 minutes outlast a receiver's cold start.

groups:
  - name: timecard
    rules:
      - alert: TimecardDown
        expr: timecard_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Time Card {{ $labels.card }} on {{ $labels.instance }} is not being served"
          description: "timecard serve has stopped, or the card or its driver is gone."

      - alert: TimecardMetricsStale
        expr: time() - timecard_write_timestamp_seconds > 120 and timecard_up == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The metrics of Time Card {{ $labels.card }} on {{ $labels.instance }} are old"
          description: "timecard serve was killed or cannot write, or the system clock is slow."

      - alert: TimecardOffsetUnknown
        expr: >-
          sum without (state) (timecard_state{state=~"unknown|expired"}) == 1
          and timecard_up == 1
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "Time Card {{ $labels.card }} on {{ $labels.instance }} does not know TAI - UTC"
          description: "No UTC is served. Run timecard status for the cause."

      - alert: TimecardOffsetUnconfirmed
        expr: sum without (state) (timecard_state{state=~"holdover|manual"}) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "No receiver confirms TAI - UTC on {{ $labels.card }} of {{ $labels.instance }}"
          description: "A leap second could go unnoticed. Run timecard status for the cause."

      - alert: TimecardConflict
        expr: timecard_conflict == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "A receiver of {{ $labels.card }} on {{ $labels.instance }} is not believed"
          description: "Run timecard status to see who claims what."

      - alert: TimecardClockWrong
        expr: timecard_phc_state{phc_state="wrong"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The clock of {{ $labels.card }} on {{ $labels.instance }} is whole seconds out"
          description: "No time is served. Run timecard status for the remedy."

      - alert: TimecardClockNotReady
        expr: >-
          sum without (phc_state)
          (timecard_phc_state{phc_state=~"unset|unverified|acquiring"}) == 1
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "The clock of {{ $labels.card }} on {{ $labels.instance }} does not lock"
          description: "No time is served. Run timecard status for the cause."

      - alert: TimecardHoldover
        expr: timecard_phc_state{phc_state="holdover"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The clock of {{ $labels.card }} on {{ $labels.instance }} is drifting"
          description: "It has lost its pulse. Check the antenna."

      - alert: TimecardPhaseError
        expr: >-
          abs(timecard_phc_offset_seconds) > 1e-6 and ignoring (phc_state)
          timecard_phc_state{phc_state=~"locked|steered"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The clock of {{ $labels.card }} on {{ $labels.instance }} is out of phase"
          description: "It is {{ $value | humanize }}s from the GNSS pulse."

      - alert: TimecardReceiverSilent
        expr: rate(timecard_gnss_bytes_total[5m]) == 0 and timecard_gnss_frames_total > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.port }} of {{ $labels.card }} on {{ $labels.instance }} is silent"
          description: "The receiver used to talk. Check that it is seated and powered."

      - alert: TimecardNoFix
        expr: timecard_gnss_fix{fix="none"} == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The receiver of {{ $labels.card }} on {{ $labels.instance }} has no fix"
          description: "Check the antenna and its view of the sky."

      - alert: TimecardAntennaFault
        expr: timecard_gnss_antenna{antenna=~"short|open"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The antenna of {{ $labels.card }} on {{ $labels.instance }} has a fault"
          description: "The receiver reports it as {{ $labels.antenna }}. Check the cable."

      - alert: TimecardJamming
        expr: sum without (jamming) (timecard_gnss_jamming{jamming=~"warning|critical"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The receiver of {{ $labels.card }} on {{ $labels.instance }} is jammed"
          description: "Look for a transmitter or faulty equipment near the antenna."

      - alert: TimecardSpoofing
        expr: sum without (spoofing) (timecard_gnss_spoofing{spoofing=~"indicated|multiple"}) == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The receiver of {{ $labels.card }} on {{ $labels.instance }} suspects spoofing"
          description: "Compare the card's time with an independent one."
