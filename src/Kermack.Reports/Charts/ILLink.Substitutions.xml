<!-- Only Skia reads the typeface itself. Text is measured from Inter.widths, which stays. -->
<linker>
  <assembly fullname="Kermack.Reports" feature="Kermack.Reports.HasSkia" featurevalue="false">
    <resource name="Inter-Regular.ttf" action="remove" />
    <resource name="Inter-SemiBold.ttf" action="remove" />
  </assembly>
</linker>
