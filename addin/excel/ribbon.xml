<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="cablerel" label="cablerel">
        <group id="cablerelRegister" label="Register">
          <button id="cablerelCheck" tag="check" onAction="CablerelClick" size="large"
            imageMso="ReviewAcceptChange" label="Check" screentip="Check the register"
            supertip="Lists what is wrong with the assets and faults in this workbook, row by row, in a new workbook. Your cells stay as they are."/>
          <button id="cablerelSettings" tag="settings" onAction="CablerelClick" size="large"
            imageMso="PropertySheet" label="Settings" screentip="Settings for this register"
            supertip="Adds a sheet on which you say which of your columns is which, and choose the years, families and budget."/>
          <button id="cablerelAnalyse" tag="analyse" onAction="CablerelClick" size="large"
            imageMso="MacroPlay" label="Analyse" screentip="Analyse the register"
            supertip="Works out fault rates, life laws, a forecast and a replacement plan from this workbook, and opens the report."/>
        </group>
        <group id="cablerelSelection" label="From the selection">
          <button id="cablerelWeibull" tag="weibull" onAction="CablerelClick" size="large"
            imageMso="ChartTypeXYScatterInsertGallery" label="Weibull fit" screentip="Fit a Weibull law"
            supertip="Select a column of ages and, if you have them, columns of status (F or S), counts and entry ages. A new sheet shows the fit and its probability plot."/>
          <button id="cablerelRates" tag="rates" onAction="CablerelClick" size="large"
            imageMso="ChartTypeColumnInsertGallery" label="Rates by age" screentip="Fault rates by age"
            supertip="Select three columns: age, faults and exposure (km-years or joint-years). A new sheet shows the rates, their limits and a fitted law."/>
          <button id="cablerelCrowAmsaa" tag="crow-amsaa" onAction="CablerelClick" size="large"
            imageMso="ChartTypeLineInsertGallery" label="Crow-AMSAA" screentip="Trend and forecast of faults"
            supertip="Select a column of fault times, or columns of years and fault counts. A new sheet shows the trend and a forecast."/>
          <button id="cablerelRenewal" tag="renewal" onAction="CablerelClick" size="large"
            imageMso="Refresh" label="Renewal" screentip="Start a renewal study"
            supertip="A new sheet shows how often a part that is replaced at each fault will fail. Select a model block first to use your own law."/>
          <button id="cablerelJointGrowth" tag="joint-growth" onAction="CablerelClick" size="large"
            imageMso="ChartTypeAreaInsertGallery" label="Joint growth" screentip="Start a joint growth study"
            supertip="A new sheet shows how repairs add joints, and those joints add faults. Select a model block first to use your own law for the cable or the joints."/>
        </group>
        <group id="cablerelWorkbook" label="Workbook">
          <menu id="cablerelTemplates" size="large" imageMso="FileNew" label="New from template"
            screentip="Start from a template"
            supertip="Opens a new copy of a worked study. Paste your data over its example.">
            <!-- templates -->
          </menu>
          <button id="cablerelRepair" tag="repair-links" onAction="CablerelClick" size="large"
            imageMso="HyperlinkInsert" label="Repair links" screentip="Mend formulas from another PC"
            supertip="Points this workbook's CR_ formulas at the add-in on this PC. Use it when they show a path or #NAME?."/>
          <button id="cablerelValuesCopy" tag="values-copy" onAction="CablerelClick" size="large"
            imageMso="PasteValues" label="Values-only copy" screentip="Save a copy for colleagues"
            supertip="Saves a copy of this workbook with values in place of formulas, for people without the add-in. This workbook keeps its formulas."/>
        </group>
        <group id="cablerelSupport" label="Support">
          <button id="cablerelWhy" onAction="CablerelWhyClick" size="large"
            imageMso="ErrorChecking" label="Why this error?" screentip="Explain the selected cell"
            supertip="Says in plain words why the CR_ formula in the selected cell shows an error. The formula CR_WHY(cell) gives the same in a cell."/>
          <button id="cablerelDoctor" tag="doctor" onAction="CablerelClick" size="large"
            imageMso="Info" label="Doctor" screentip="Check the installation"
            supertip="Checks each link from Excel to Python, and names the cure for any that is broken."/>
          <button id="cablerelSelfTest" tag="self-test" onAction="CablerelClick" size="large"
            imageMso="AcceptInvitation" label="Self-test" screentip="Test the formulas in this Excel"
            supertip="Enters each formula's example in a new workbook, and compares the results with stored ones. Your own workbooks stay as they are."/>
          <button id="cablerelHelp" tag="help" onAction="CablerelClick" size="large"
            imageMso="Help" label="Help" screentip="Buttons and formulas"
            supertip="Opens a workbook that explains every button and every formula."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
